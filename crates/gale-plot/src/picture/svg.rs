//! Writes a picture as SVG. Text stays text, so it can be searched and edited.
//!
//! Labels arrive cleaned of the characters that XML forbids, so only markup needs escaping.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Anchor, Colour, Picture, Point, Shape, png};

pub(crate) fn write(picture: &Picture) -> Result<String, String> {
    let Picture { width, height, em, shapes } = picture;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" font-size=\"{em}\" \
         stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n"
    );
    for shape in shapes {
        svg += &element(shape)?;
    }
    Ok(svg + "</svg>\n")
}

fn element(shape: &Shape) -> Result<String, String> {
    Ok(match shape {
        Shape::Lines { lines, width, colour } => {
            let data: String = lines.iter().map(|line| subpath(line)).collect();
            format!("<path fill=\"none\" stroke=\"{}\" stroke-width=\"{width:.1}\" d=\"{data}\"/>\n", hex(*colour))
        }
        // Smoothed edges would let the background show between neighbours when the image is scaled.
        Shape::Rectangle { columns, rows, colour } => format!(
            "<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"{}\" shape-rendering=\"crispEdges\"/>\n",
            columns.start,
            rows.start,
            columns.len(),
            rows.len(),
            hex(*colour)
        ),
        // A rectangle for each cell of a spectrogram would take tens of megabytes.
        Shape::Image { columns, rows, pixels } => format!(
            "<image x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" href=\"data:image/png;base64,{}\"/>\n",
            columns.start,
            rows.start,
            columns.len(),
            rows.len(),
            BASE64_STANDARD.encode(png::encode_pixels(pixels, columns.len())?)
        ),
        Shape::Text { text, at: (x, y), anchor, colour } => {
            let anchor = match anchor {
                Anchor::Start => "start",
                Anchor::Middle => "middle",
                Anchor::End => "end",
            };
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            format!("<text x=\"{x:.1}\" y=\"{y}\" text-anchor=\"{anchor}\" fill=\"{}\">{text}</text>\n", hex(*colour))
        }
    })
}

fn subpath(line: &[Point]) -> String {
    // A lone point is written twice, since a move alone draws nothing.
    let points = line.iter().cycle().take(line.len().max(2)).map(|(x, y)| format!("{x:.1},{y:.1}"));
    format!("M{}", points.collect::<Vec<_>>().join(" "))
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
