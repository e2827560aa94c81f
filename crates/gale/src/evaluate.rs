//! One value from one line of source.

use crate::{Error, Kind, Options, Source, Value, check};

/// A program's value at step 0.
///
/// ```
/// assert_eq!(gale::evaluate("2^10 > 1000")?, gale::Value::Condition(true));
/// # Ok::<(), gale::Error>(())
/// ```
pub fn evaluate(source: impl Into<Source>) -> Result<Value, Error> {
    first_value(source.into(), &Options::new())
}

fn first_value(source: Source, options: &Options) -> Result<Value, Error> {
    check(source, options)?.compile().runner().value_at(0)
}

macro_rules! evaluators {
    ($($(#[$doc:meta])* $name:ident: $kind:ident => $type:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name(source: impl Into<Source>) -> Result<$type, Error> {
            match first_value(source.into(), &Options::new().kind(Kind::$kind))? {
                Value::$kind(value) => Ok(value),
                _ => unreachable!("the checker refuses any other kind"),
            }
        }
    )*};
}

evaluators! {
    /// A numeric program's value at step 0.
    ///
    /// ```
    /// assert_eq!(gale::evaluate_real("√16 / 8")?, 0.5);
    /// # Ok::<(), gale::Error>(())
    /// ```
    evaluate_real: Real => f64;

    /// An integer program's exact value at step 0.
    ///
    /// ```
    /// assert_eq!(gale::evaluate_integer("3^33")?, 5_559_060_566_555_523);
    /// assert!(gale::evaluate_integer("3^34").is_err());
    /// # Ok::<(), gale::Error>(())
    /// ```
    evaluate_integer: Integer => i64;

    /// A condition's value at step 0.
    ///
    /// ```
    /// assert!(gale::evaluate_condition("0.1 + 0.2 ≈ 0.3")?);
    /// # Ok::<(), gale::Error>(())
    /// ```
    evaluate_condition: Condition => bool;

    /// A text program's value at step 0.
    ///
    /// ```
    /// assert_eq!(gale::evaluate_text(r#"if pi > 3: "yes" else: "no""#)?, "yes");
    /// # Ok::<(), gale::Error>(())
    /// ```
    evaluate_text: Text => String;
}
