//! BC files in `image::open`.

use std::io::Read;

use ::image::error::{
    DecodingError, ImageFormatHint, LimitError, LimitErrorKind, UnsupportedError, UnsupportedErrorKind,
};
use ::image::hooks::{GenericReader, register_decoding_hook, register_format_detection_hook};
use ::image::{ColorType, ImageDecoder, ImageError, ImageResult};

use super::{PictureOptions, Rules};
use crate::container::MAGICS;
use crate::error::Error;
use crate::image::Image;
use crate::layout::PlaneIndex;

/// From now on, `image::open` and `image::load_from_memory` read the first plane of DDS, KTX and KTX2 files.
///
/// They then refuse such files if they are not BC. An extension that has a hook already keeps it.
pub fn register_hooks() {
    for (extension, magic) in MAGICS {
        if register_decoding_hook(extension.into(), Box::new(open)) {
            register_format_detection_hook(extension.into(), magic, None);
        }
    }
}

fn open(mut reader: GenericReader<'_>) -> ImageResult<Box<dyn ImageDecoder + '_>> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes)?;
    Ok(Box::new(FirstPlane(Image::parse(&bytes).map_err(explain)?.into_owned())))
}

struct FirstPlane(Image<'static>);

impl ImageDecoder for FirstPlane {
    fn dimensions(&self) -> (u32, u32) {
        (self.0.layout().width(), self.0.layout().height())
    }

    fn color_type(&self) -> ColorType {
        Rules::of_image(&self.0, PictureOptions::new()).color_type()
    }

    fn read_image(self, target: &mut [u8]) -> ImageResult<()> {
        let first = PlaneIndex { face: self.0.layout().faces().next().unwrap_or(0), ..PlaneIndex::default() };
        target.copy_from_slice(
            super::decode(&self.0, first, PictureOptions::new()).map_err(explain)?.as_bytes(),
        );
        Ok(())
    }

    fn read_image_boxed(self: Box<Self>, target: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(target)
    }
}

fn explain(error: Error) -> ImageError {
    let hint = ImageFormatHint::Name("BC texture".into());
    match error {
        Error::UnsupportedFormat { name, .. } => ImageError::Unsupported(
            UnsupportedError::from_format_and_kind(hint, UnsupportedErrorKind::GenericFeature(name)),
        ),
        Error::OutOfMemory { .. } => {
            ImageError::Limits(LimitError::from_kind(LimitErrorKind::InsufficientMemory))
        }
        error => ImageError::Decoding(DecodingError::new(hint, error)),
    }
}
