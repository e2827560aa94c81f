//! Rasterises a picture and encodes it as PNG.
//!
//! A pixel's coverage comes from its distance to the nearest segment. Unlike the filled outline of a stroke, that
//! gives a spike of no width its full colour, and its cost does not grow when a dense trace overlaps itself.

use super::{Anchor, Colour, PAPER, Picture, Point, Shape, font};

struct Raster {
    width: usize,
    height: usize,
    pixels: Vec<Colour>,
    /// The coverage of the shape being drawn, and the pixels at which that is not 0.
    coverage: Vec<u8>,
    touched: Vec<u32>,
}

pub(crate) fn encode(picture: &Picture) -> Result<Vec<u8>, String> {
    let (width, height) = (picture.width as usize, picture.height as usize);
    let (pixels, coverage) = (vec![PAPER; width * height], vec![0; width * height]);
    let mut raster = Raster { width, height, pixels, coverage, touched: Vec::new() };
    for shape in &picture.shapes {
        match shape {
            Shape::Lines { lines, width, colour } => {
                for line in lines {
                    for (&from, &to) in line.iter().zip(&line[1..]).chain([(&line[0], &line[0])]) {
                        raster.segment(from, to, *width);
                    }
                }
                raster.paint(*colour);
            }
            Shape::Rectangle { columns, rows, colour } => {
                for row in raster.pixels.chunks_mut(width).take(rows.end).skip(rows.start) {
                    row[columns.clone()].fill(*colour);
                }
            }
            Shape::Image { columns, rows, pixels } => {
                for (row, own) in raster.pixels.chunks_mut(width).skip(rows.start).zip(pixels.chunks(columns.len())) {
                    row[columns.clone()].copy_from_slice(own);
                }
            }
            Shape::Text { text, at, anchor, colour } => {
                let before = match anchor {
                    Anchor::Start => 0.0,
                    Anchor::Middle => 0.5,
                    Anchor::End => 1.0,
                };
                let start = ((at.0 - before * font::width(text, picture.em)).round(), at.1);
                font::rasterise(text, picture.em, start, |x, y, part| raster.cover(x, y, part.into()));
                raster.paint(*colour);
            }
        }
    }
    encode_pixels(&raster.pixels, width)
}

/// A PNG file of some rows of pixels.
pub(super) fn encode_pixels(pixels: &[Colour], width: usize) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (pixels.len() / width) as u32);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(pixels.as_flattened())?;
        writer.finish()
    });
    written.map_err(|error| format!("cannot encode the PNG: {error}"))?;
    Ok(bytes)
}

impl Raster {
    fn cover(&mut self, x: i64, y: i64, part: f64) {
        let part = (part * 255.0 + 0.5) as u8;
        if part > 0 && (0..self.width as i64).contains(&x) && (0..self.height as i64).contains(&y) {
            let index = y as usize * self.width + x as usize;
            if self.coverage[index] == 0 {
                self.touched.push(index as u32);
            }
            self.coverage[index] = self.coverage[index].max(part);
        }
    }

    fn segment(&mut self, from: Point, to: Point, width: f64) {
        let reach = width / 2.0 + 0.5;
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        let squared_length = (across * across + down * down).max(1e-12);
        let around = |one: f64, other: f64| {
            (one.min(other) - reach - 0.5).ceil() as i64..=(one.max(other) + reach - 0.5).floor() as i64
        };
        for row in around(from.1, to.1) {
            for column in around(from.0, to.0) {
                let (x, y) = (column as f64 + 0.5 - from.0, row as f64 + 0.5 - from.1);
                let along = ((x * across + y * down) / squared_length).clamp(0.0, 1.0);
                let (x, y) = (x - along * across, y - along * down);
                self.cover(column, row, reach - (x * x + y * y).sqrt());
            }
        }
    }

    fn paint(&mut self, colour: Colour) {
        for index in self.touched.drain(..) {
            let part = u32::from(std::mem::take(&mut self.coverage[index as usize]));
            for (old, new) in self.pixels[index as usize].iter_mut().zip(colour) {
                *old = ((u32::from(*old) * (255 - part) + u32::from(new) * part + 127) / 255) as u8;
            }
        }
    }
}
