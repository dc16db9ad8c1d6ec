//! The picture rules, and the choice of images.

use bcn_wgpu::Image;
use dds::DataRegion;
use exr::prelude::{FlatSamples, read_first_flat_layer_from_file};

use super::Sandbox;
use crate::builders::{BLUE, DDS, Dds, GREEN, KTX, Ktx, RED, solid};
use crate::{decode, noise, sample};

const BLOCK: Dds = Dds { width: 4, height: 4, ..DDS };

struct Picture {
    size: [u32; 2],
    bytes: Vec<u8>,
}

impl Picture {
    fn read(sandbox: &Sandbox, name: &str) -> Self {
        let mut reader = png::Decoder::new(std::io::Cursor::new(sandbox.read(name))).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        Self { size: [frame.width, frame.height], bytes }
    }

    fn of(file: &[u8], flags: &str) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("in", file);
        sandbox.ok(format!("decode in -o out.png {flags}").trim());
        Self::read(&sandbox, "out.png")
    }

    fn at(&self, x: u32, y: u32) -> &[u8] {
        let pixel = self.bytes.len() / (self.size[0] * self.size[1]) as usize;
        &self.bytes[(y * self.size[0] + x) as usize * pixel..][..pixel]
    }
}

/// The channels in alphabetical order: A if there is one, B, G, R.
fn exr(file: &[u8]) -> Vec<FlatSamples> {
    let sandbox = Sandbox::new();
    sandbox.write("in", file);
    sandbox.ok("decode in -o out.exr");
    let image = read_first_flat_layer_from_file(sandbox.path("out.exr")).unwrap();
    image.layer_data.channel_data.list.into_iter().map(|channel| channel.sample_data).collect()
}

fn first_values(channels: &[FlatSamples]) -> Vec<f32> {
    channels.iter().map(|samples| samples.value_by_flat_index(0).to_f32()).collect()
}

fn ramp(value: u8) -> [u8; 8] {
    u64::from(value).to_le_bytes()
}

#[test]
fn pictures_are_upright_and_raw_output_is_as_stored() {
    let blocks = [solid(RED), solid(GREEN), solid(BLUE), solid(0)].concat();
    let file = |orientation| {
        Ktx { format: 133, width: 7, height: 5, key_values: &[("KTXorientation", orientation)], ..KTX }
            .version_2(&[&blocks])
    };
    let up = Picture::of(&file("ru"), "");
    assert_eq!([up.at(0, 0), up.at(0, 1)], [[0, 0, 255], [255, 0, 0]]);
    let left = Picture::of(&file("ld"), "");
    assert_eq!([left.at(2, 0), left.at(3, 0)], [[0, 255, 0], [255, 0, 0]]);

    let sandbox = Sandbox::new();
    sandbox.write("in", &file("ru"));
    assert_eq!(sandbox.ok("decode in -o - --to raw").stdout[..4], [255, 0, 0, 255]);
}

#[test]
fn a_bottom_up_picture_of_many_strips_is_flipped_whole() {
    let header =
        Ktx { format: 133, width: 2048, height: 1101, key_values: &[("KTXorientation", "ru")], ..KTX };
    let file = header.version_2(&[&noise(512 * 276 * 8, 1)]);
    assert!(
        Picture::of(&file, "")
            .bytes
            .chunks(8192)
            .eq(decode(&Image::parse(&file).unwrap()).chunks(8192).rev())
    );
}

#[test]
fn alpha_and_swizzles() {
    // (66, 0, 255) with alpha 102.
    let block = [ramp(102), solid(0x4000 | BLUE)].concat();
    let first = |file: Vec<u8>| Picture::of(&file, "").at(0, 0).to_vec();
    assert_eq!(first(Dds { four_cc: *b"DXT5", ..BLOCK }.with(&block)), [66, 0, 255, 102]);
    assert_eq!(first(Dds { four_cc: *b"DXT4", ..BLOCK }.with(&block)), [165, 0, 255, 102]);
    assert_eq!(first(Dds { dx10: Some([77, 3, 0, 1, 3]), ..BLOCK }.with(&block)), [66, 0, 255]);
    assert_eq!(first(Dds { four_cc: *b"RXGB", ..BLOCK }.with(&block)), [102, 0, 255]);
    let swizzled = Ktx { format: 137, width: 4, height: 4, key_values: &[("KTXswizzle", "a1r0")], ..KTX };
    assert_eq!(first(swizzled.version_2(&[&block])), [102, 255, 66, 0]);
    // EXR's own convention is premultiplied.
    assert_eq!(
        first_values(&exr(&Dds { four_cc: *b"DXT4", ..BLOCK }.with(&block))),
        [0.4, 1.0, 0.0, 66.0 / 255.0]
    );
}

#[test]
fn premultiplied_srgb_is_divided_in_linear_light() {
    // The code 66 is a light of 0.0545. Divided by 0.4, that has the code 103.
    let block = [ramp(102), solid(0x4000)].concat();
    let first = |format| Picture::of(&Dds { dx10: Some([format, 3, 0, 1, 2]), ..BLOCK }.with(&block), "");
    assert_eq!([first(78).at(0, 0), first(77).at(0, 0)], [[103, 0, 0, 102], [165, 0, 0, 102]]);
}

#[test]
fn bc4_is_grey_and_bc5_is_red_and_green() {
    let file = |four_cc: &[u8; 4], red, green| {
        Dds { four_cc: *four_cc, ..BLOCK }.with(&[ramp(red), ramp(green)].concat())
    };
    let first = |file: Vec<u8>, flags| Picture::of(&file, flags).at(0, 0).to_vec();
    assert_eq!(first(file(b"BC4U", 77, 0), ""), [77]);
    let unswizzled = Ktx { format: 139, width: 4, height: 4, key_values: &[("KTXswizzle", "rgba")], ..KTX };
    assert_eq!(first(unswizzled.version_2(&[&ramp(77)]), ""), [77]);
    assert_eq!(first(file(b"BC5U", 204, 128), ""), [204, 128, 0]);
    assert_eq!(first(file(b"BC5U", 204, 128), "--normal-z"), [204, 128, 229]);
    assert_eq!(first(file(b"BC5S", 0x81, 0x7F), ""), [0, 255, 0]);
    assert_eq!(first(file(b"BC5S", 0, 0), "--normal-z"), [128, 128, 255]);
    assert_eq!(first_values(&exr(&file(b"BC5S", 0x81, 0x7F))), [0.0, 1.0, -1.0]);

    // Six sevenths of one step, which 8 bits cannot hold.
    let fine = Dds { four_cc: *b"BC4U", ..BLOCK }.with(&[1, 0, 2, 0, 0, 0, 0, 0]);
    assert_eq!(first(fine, "--bits 16"), 220u16.to_be_bytes());
}

#[test]
fn bc6h_is_exact_in_exr_and_follows_the_exposure_in_png() {
    let file = Dds { dx10: Some([96, 3, 0, 1, 0]), width: 64, height: 64, ..DDS }.with(&noise(4096, 1));
    let texels = decode(&Image::parse(&file).unwrap());
    for (samples, channel) in exr(&file).iter().zip([2, 1, 0]) {
        let FlatSamples::F16(halves) = samples else { panic!("not half floats") };
        assert!(
            halves
                .iter()
                .zip(texels.chunks(8))
                .all(|(half, texel)| half.to_le_bytes() == texel[2 * channel..][..2])
        );
    }

    // Mode 11 with a red of 1.0, nearly.
    let one = Dds { four_cc: *b"BC6H", ..BLOCK }.with(&(0b00011u128 | 495 << 5).to_le_bytes());
    assert_eq!(
        ["--exposure -2", "", "--exposure 4"].map(|flags| Picture::of(&one, flags).at(0, 0)[0]),
        [129, 208, 255]
    );
}

#[test]
fn one_image_is_chosen_and_said_so() {
    let sandbox = Sandbox::new();
    let file = Dds { dx10: Some([71, 3, 4, 2, 0]), mips: 2, ..DDS }.with(&noise(480, 1));
    sandbox.write("in.dds", &file);
    let all = decode(&Image::parse(&file).unwrap());
    let run = sandbox.ok("decode in.dds -o one.png --mip 1 --layer 1 --face -y");
    assert!(run.stderr.contains("1 of 24 images (mip 1, layer 1, face ny)"));
    assert_eq!(Picture::read(&sandbox, "one.png").bytes, all[12 * 256 + 9 * 64..][..64]);
    assert!(sandbox.fails("decode in.dds -o x.png --mip 2", 1).contains("at most 1"));
    assert!(sandbox.fails("decode in.dds -o x.png --slice 1", 1).contains("at most 0"));

    sandbox.ok("decode in.dds -o all/ --all");
    assert_eq!(
        (sandbox.files("all").len(), sandbox.read("all/in_mip1_layer1_ny.png")),
        (24, sandbox.read("one.png"))
    );
    sandbox.ok("decode in.dds -o some/ --all --cross --mip 0");
    assert_eq!(sandbox.files("some"), ["in_mip0_layer0.png", "in_mip0_layer1.png"]);
}

#[test]
fn slices_and_the_faces_of_a_partial_cube_have_their_names() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "v.dds",
        &Dds { caps2: 0x20_0000, depth: 2, mips: 2, ..BLOCK }
            .with(&[solid(RED), solid(GREEN), solid(BLUE)].concat()),
    );
    sandbox.write(
        "c.dds",
        &Dds { caps2: 0x200 | 0x800 | 0x4000, ..BLOCK }.with(&[solid(RED), solid(GREEN)].concat()),
    );
    sandbox.ok("decode v.dds c.dds -o out --all");
    assert_eq!(
        sandbox.files("out"),
        ["c_nx.png", "c_pz.png", "v_mip0_slice0.png", "v_mip0_slice1.png", "v_mip1_slice0.png"]
    );
    for green in ["out/c_pz.png", "out/v_mip0_slice1.png"] {
        assert_eq!(Picture::read(&sandbox, green).at(0, 0), [0, 255, 0]);
    }
    assert!(sandbox.fails("decode c.dds -o x.png --face px", 1).contains("partial cube"));
    assert!(sandbox.fails("decode v.dds -o x.png --cross", 1).contains("need a cube"));
}

#[test]
fn a_cross_has_each_face_in_its_place() {
    let faces: Vec<u8> = (1..=6).flat_map(ramp).collect();
    let cross = Picture::of(&Dds { caps2: 0xFE00, four_cc: *b"BC4U", ..BLOCK }.with(&faces), "--cross");
    let cells: Vec<u8> = (0..12).map(|cell| cross.at(cell % 4 * 4, cell / 4 * 4)[0]).collect();
    assert_eq!((cross.size, cells), ([16, 12], vec![0, 3, 0, 0, 2, 5, 1, 6, 0, 4, 0, 0]));
    assert_eq!((cross.at(0, 0)[3], cross.at(4, 0)[3]), (0, 255));
}

#[test]
fn dds_output_opens_in_another_reader_with_every_level_and_face() {
    let sandbox = Sandbox::new();
    let volume = Dds { caps2: 0x20_0000, depth: 3, mips: 2, four_cc: *b"BC5S", ..DDS }.with(&noise(208, 1));
    let files = ["sky_bc6h.dds", "postcard_bc3.dds"].map(|name| std::fs::read(sample(name)).unwrap());
    for (file, format) in files.iter().chain([&volume]).zip([
        dds::Format::R16G16B16A16_FLOAT,
        dds::Format::R8G8B8A8_UNORM,
        dds::Format::R8G8_SNORM,
    ]) {
        sandbox.write("in.dds", file);
        let output = sandbox.ok("decode in.dds -o - --to dds").stdout;
        let theirs = dds::Decoder::new(std::io::Cursor::new(&output)).unwrap();
        let image = Image::parse(file).unwrap();
        assert_eq!((theirs.format(), theirs.layout().data_len()), (format, output.len() as u64 - 148));
        assert_eq!(theirs.header().mipmap_count().get(), image.layout().mip_level_count());

        let mut planes: Vec<_> = image.planes().collect();
        planes.sort_by_key(|(index, _)| index.face);
        assert!(
            planes.into_iter().flat_map(|(_, plane)| decode(&plane.into())).eq(output[148..].iter().copied())
        );
    }
}
