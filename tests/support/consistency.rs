//! What must hold for any bytes at all. The property tests and the fuzzer share it.

use bcn_wgpu::{DecodeOptions, Destination, FileLimits, Image, reference};

/// A file gives an error that is plain text, or a texture whose parts all add up.
pub fn check_file(bytes: &[u8]) {
    let limits = FileLimits::new().max_decoded_bytes(1 << 20);
    let image = match Image::parse_with_limits(bytes, limits) {
        Ok(image) => image,
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    let layout = image.layout();
    let options = DecodeOptions::new();
    let texels = reference::decode(&image, options).unwrap();
    let inflated = Image::inflate_file(bytes, limits).unwrap();
    assert!(
        reference::decode(&Image::parse_without_inflating(&inflated, limits).unwrap(), options).unwrap()
            == texels
    );
    // Hosts count on a file's rows having nothing between them.
    let stored: usize = image.planes().map(|(_, plane)| plane.bytes().len()).sum();
    let area: u32 = image.planes().map(|(_, plane)| plane.width() * plane.height()).sum();
    assert_eq!(stored as u64, layout.compressed_bytes());
    assert_eq!(texels.len() as u64, layout.decoded_bytes(options));
    let texel_bytes =
        layout.format().decoded_format(Default::default(), options).block_copy_size(None).unwrap();
    assert_eq!(texels.len() as u32, area * texel_bytes);
    // Turning and the transcoders are far slower, so they get one corner.
    let (_, plane) = image.planes().next().unwrap();
    let corner = plane.crop([0, 0], [plane.width().min(32), plane.height().min(32)]).unwrap();
    let (size, turned) = (Image::from(corner).layout(), corner.flip_y().ok());
    if let Some((turned, true)) = &turned {
        let exact = reference::decode(&corner.into(), options).unwrap();
        let turned = Image::from_blocks(turned, size, Default::default()).unwrap();
        let rows = exact.rchunks(exact.len() / corner.height() as usize);
        assert!(rows.flatten().eq(&reference::decode(&turned, options).unwrap()));
    }
    for &target in layout.format().targets() {
        let options = options.output(target);
        let mut cells = reference::decode(&corner.into(), options).unwrap();
        assert_eq!(cells.len() as u64, size.decoded_bytes(options));
        reference::decode_plane(corner, options, Destination::new(&mut cells).flip_y(turned.is_some()))
            .unwrap();
    }
    assert!(image.planes().all(|(index, _)| image.plane(index).is_ok()));
}
