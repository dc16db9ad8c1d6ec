//! Packing planes into sheets, and sheets into stacks.
//!
//! A sheet is a rectangle of blocks that one dispatch can decode. A plane too large for a sheet is
//! cut into bands, and small planes share a sheet, so the kernels only ever see a plain grid.
//! A stack is as many sheets as the buffers of one pass hold.

use std::collections::BinaryHeap;

use crate::layout::blocks;

/// What a sheet may be. All sizes are in blocks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    /// Sheets are a multiple of this wide, so that their rows can be copied to and from textures.
    pub alignment: u32,
    /// The largest width and height. The width is a multiple of `alignment`.
    pub max_size: [u32; 2],
    /// The largest area of a stack, which holds at least one row of the largest width.
    pub max_blocks: u64,
    /// The same for a sheet, which bounds the work of a dispatch.
    pub max_sheet_blocks: u64,
    /// The most bands in a stack.
    pub max_bands: u32,
    /// Bands start at a multiple of this across a sheet. It divides `alignment`.
    pub band_alignment: u32,
    /// Whether bands must be a multiple of `alignment` wide, in planes that are at least so wide.
    /// A plane's last column then overlaps the one before it.
    pub fill_rows: bool,
}

/// A rectangle of a plane, and its place on a sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Band {
    /// Which plane.
    pub plane: usize,
    /// The top left texel in the plane.
    pub origin: [u32; 2],
    /// In texels. Only at the plane's edges is it not a multiple of 4.
    pub size: [u32; 2],
    /// The top left block on the sheet.
    pub place: [u32; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Sheet {
    /// The blocks of the sheets before it in its stack.
    pub start: u64,
    /// The distance between rows, in blocks.
    pub pitch: u32,
    /// The blocks across and down that hold bands.
    pub size: [u32; 2],
    pub bands: Vec<Band>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Stack {
    pub sheets: Vec<Sheet>,
    band_count: u32,
}

impl Bounds {
    fn pitch(&self, width_in_texels: u32) -> u32 {
        blocks(width_in_texels).next_multiple_of(self.alignment)
    }

    /// Of a sheet that comes after `start` blocks.
    fn max_height(&self, start: u64, pitch: u32) -> u32 {
        ((self.max_blocks - start).min(self.max_sheet_blocks) / u64::from(pitch)).min(self.max_size[1].into())
            as u32
    }
}

impl Stack {
    /// The blocks that a buffer for this stack must hold.
    pub fn area(&self) -> u64 {
        self.sheets.last().map_or(0, |last| last.start + u64::from(last.pitch) * u64::from(last.size[1]))
    }

    /// Puts a band on the last sheet, or on a new one. Gives `false` if the stack is too full.
    fn add(&mut self, band: Band, bounds: Bounds) -> bool {
        if self.band_count == bounds.max_bands {
            return false;
        }
        self.band_count += 1;
        let (start, pitch) = (self.area(), bounds.pitch(band.size[0]));
        let [width, height] = band.size.map(blocks);
        if let Some(sheet) = self.sheets.last_mut().filter(|sheet| sheet.pitch == pitch)
            && let Some(place) = free_place(sheet, [width, height], bounds)
        {
            sheet.size = [sheet.size[0].max(place[0] + width), sheet.size[1].max(place[1] + height)];
            sheet.bands.push(Band { place, ..band });
            return true;
        }
        let has_room = height <= bounds.max_height(start, pitch);
        if has_room {
            self.sheets.push(Sheet { start, pitch, size: [width, height], bands: vec![band] });
        }
        has_room
    }
}

/// Packs planes of the given sizes in texels.
pub(super) fn pack(sizes: impl IntoIterator<Item = [u32; 2]>, bounds: Bounds) -> Vec<Stack> {
    let mut bands = Vec::new();
    for (plane, size) in sizes.into_iter().enumerate() {
        cut(plane, size, bounds, &mut bands);
    }
    // Bands of one pitch stack without waste, and the tallest of a shelf comes first. `!` reverses an order.
    sort(&mut bands, &|band| (!bounds.pitch(band.size[0]), !band.size[1]));

    let mut stacks: Vec<Stack> = Vec::new();
    for band in bands {
        // Every band fits an empty stack.
        while !stacks.last_mut().is_some_and(|stack| stack.add(band, bounds)) {
            stacks.push(Stack::default());
        }
    }
    // Back in the caller's order, the copies visit each texture once, and its state stays in cache.
    let sheets = stacks.iter_mut().flat_map(|stack| &mut stack.sheets);
    sheets.for_each(|sheet| sort(&mut sheet.bands, &|band| (band.plane as u32, 0)));
    stacks
}

/// A stable sort by a heap. The standard one would add 3 KB to a download.
fn sort(bands: &mut [Band], key: &dyn Fn(&Band) -> (u32, u32)) {
    let order = BinaryHeap::from_iter(bands.iter().map(key).zip(0..bands.len())).into_sorted_vec();
    let sorted: Vec<_> = order.into_iter().map(|(_, place)| bands[place]).collect();
    bands.copy_from_slice(&sorted);
}

/// Cuts a plane into bands that each fit a sheet.
fn cut(plane: usize, [width, height]: [u32; 2], bounds: Bounds, bands: &mut Vec<Band>) {
    let (column_width, unit) = (bounds.max_size[0].saturating_mul(4), 4 * bounds.alignment);
    let padded_width = 4 * blocks(width);
    let has_last_column = bounds.fill_rows && padded_width > unit && !padded_width.is_multiple_of(unit);
    let end = if has_last_column { padded_width / unit * unit } else { width };
    let columns = (0..end).step_by(column_width as usize).map(|x| (x, column_width.min(end - x)));
    let last_column = has_last_column.then(|| (padded_width - unit, width + unit - padded_width));
    for (x, band_width) in columns.chain(last_column) {
        let band_height = bounds.max_height(0, bounds.pitch(band_width)).saturating_mul(4);
        for y in (0..height).step_by(band_height as usize) {
            let size = [band_width, band_height.min(height - y)];
            bands.push(Band { plane, origin: [x, y], size, place: [0, 0] });
        }
    }
}

/// Beside the sheet's last band, or else on a new shelf below.
fn free_place(sheet: &Sheet, [width, height]: [u32; 2], bounds: Bounds) -> Option<[u32; 2]> {
    let last = sheet.bands.last()?;
    let x = (last.place[0] + blocks(last.size[0])).next_multiple_of(bounds.band_alignment);
    if x + width <= sheet.pitch {
        return Some([x, last.place[1]]);
    }
    (sheet.size[1] + height <= bounds.max_height(sheet.start, sheet.pitch)).then_some([0, sheet.size[1]])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const ROOMY: Bounds = Bounds {
        alignment: 16,
        max_size: [1 << 16; 2],
        max_blocks: 1 << 19,
        max_sheet_blocks: 1 << 19,
        max_bands: u32::MAX,
        band_alignment: 1,
        fill_rows: false,
    };

    fn any_bounds() -> impl Strategy<Value = Bounds> {
        (4u32..7, 1u32..4, 1u32..50, [1u64..40, 1u64..60], 0u32..3).prop_map(
            |(log, columns, height, rows, band_log)| {
                let (alignment, width) = (1 << log, columns << log);
                Bounds {
                    alignment,
                    max_size: [width, height],
                    max_blocks: u64::from(width) * rows[0],
                    max_sheet_blocks: u64::from(width) * rows[1],
                    fill_rows: false,
                    max_bands: u32::MAX,
                    band_alignment: 1 << band_log,
                }
            },
        )
    }

    /// Counts how often each block of a grid is covered.
    fn cover(counts: &mut [u8], pitch: u32, corner: [u32; 2], size: [u32; 2]) {
        for y in corner[1]..corner[1] + size[1] {
            for x in corner[0]..corner[0] + size[0] {
                assert!(x < pitch);
                counts[(y * pitch + x) as usize] += 1;
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn every_block_is_placed_once_and_within_bounds(
            sizes in prop::collection::vec(prop_oneof![[1u32..30, 1u32..30], [1u32..900, 1u32..300]], 1..30),
            bounds in any_bounds(),
        ) {
            let mut planes: Vec<_> = sizes.iter().map(|&[x, y]| vec![0; (blocks(x) * blocks(y)) as usize]).collect();
            let mut texels = 0;
            let stacks = pack(sizes.iter().copied(), bounds);
            for stack in &stacks {
                let mut end = 0;
                for sheet in &stack.sheets {
                    prop_assert_eq!(sheet.start, end);
                    end += u64::from(sheet.pitch * sheet.size[1]);
                }
                prop_assert!(end == stack.area() && end <= bounds.max_blocks);
            }
            for sheet in stacks.iter().flat_map(|stack| &stack.sheets) {
                prop_assert!(sheet.pitch % bounds.alignment == 0 && sheet.size[0] <= sheet.pitch);
                prop_assert!(sheet.pitch <= bounds.max_size[0] && sheet.size[1] <= bounds.max_size[1]);
                prop_assert!(u64::from(sheet.pitch * sheet.size[1]) <= bounds.max_sheet_blocks);
                prop_assert!(sheet.bands.iter().all(|band| band.place[0] % bounds.band_alignment == 0));
                let mut used = vec![0; (sheet.size[0] * sheet.size[1]) as usize];
                for band in &sheet.bands {
                    let size = band.size.map(blocks);
                    cover(&mut used, sheet.size[0], band.place, size);
                    cover(&mut planes[band.plane], blocks(sizes[band.plane][0]), band.origin.map(|at| at / 4), size);
                    texels += band.size[0] * band.size[1];
                }
                prop_assert!(used.iter().all(|&count| count <= 1));
            }
            prop_assert!(planes.iter().flatten().all(|&count| count == 1));
            prop_assert_eq!(texels, sizes.iter().map(|[x, y]| x * y).sum::<u32>());
        }
    }

    #[test]
    fn a_thousand_small_chains_share_one_dispatch() {
        let chains = (0..1000).flat_map(|_| (0..7).map(|level| [64 >> level; 2]));
        let stacks = pack(chains, ROOMY);
        assert_eq!((stacks.len(), stacks[0].sheets.len()), (1, 1));
        assert!(stacks[0].area() < 344_000, "343 blocks per chain, and next to no waste");
    }

    #[test]
    fn filled_rows_overlap_only_in_the_last_column() {
        let columns = |width| {
            let stacks = pack([[width, 4]], Bounds { fill_rows: true, ..ROOMY });
            let mut columns: Vec<_> = stacks[0]
                .sheets
                .iter()
                .flat_map(|sheet| &sheet.bands)
                .map(|band| (band.origin[0], band.size[0]))
                .collect();
            columns.sort();
            columns
        };
        assert_eq!(columns(60), [(0, 60)]);
        assert_eq!(columns(126), [(0, 126)]);
        assert_eq!(columns(201), [(0, 192), (140, 61)]);
    }

    #[test]
    fn planes_of_many_widths_share_one_stack() {
        let stacks = pack((1..=100).map(|n| [64 * n, 4]), ROOMY);
        assert_eq!((stacks.len(), stacks[0].sheets.len()), (1, 100));
    }
}
