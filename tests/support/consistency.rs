//! What must hold for any bytes at all. The property tests and the fuzzer share it.

use bcn_wgpu::{DecodeOptions, FileLimits, Image, reference};

/// A file gives an error that is plain text, or a texture whose parts all add up.
pub fn check_file(bytes: &[u8]) {
    let image = match Image::parse_with_limits(bytes, FileLimits::new().max_decoded_bytes(1 << 20)) {
        Ok(image) => image,
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    let layout = image.layout();
    let options = DecodeOptions::new();
    let texels = reference::decode(&image, options).unwrap();
    let stored: usize = image.planes().flat_map(|(_, plane)| plane.block_rows()).map(<[u8]>::len).sum();
    let area: u32 = image.planes().map(|(_, plane)| plane.width() * plane.height()).sum();
    assert_eq!(stored as u64, layout.compressed_bytes());
    assert_eq!(texels.len() as u64, layout.decoded_bytes(options));
    let texel_bytes =
        layout.format().decoded_format(Default::default(), options).block_copy_size(None).unwrap();
    assert_eq!(texels.len() as u32, area * texel_bytes);
    // The transcoders are far slower, so they get one corner.
    for &target in layout.format().targets() {
        let (_, plane) = image.planes().next().unwrap();
        let corner =
            Image::from(plane.crop([0, 0], [plane.width().min(32), plane.height().min(32)]).unwrap());
        let options = options.output(target);
        assert_eq!(
            reference::decode(&corner, options).unwrap().len() as u64,
            corner.layout().decoded_bytes(options)
        );
    }
    assert!(image.planes().all(|(index, _)| image.plane(index).is_ok()));
}
