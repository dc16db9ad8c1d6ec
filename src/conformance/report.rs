//! What a conformance run found. With the `serde` feature, these types are the JSON report.

use std::collections::BTreeMap;
use std::fmt;

use super::preview::Preview;
use crate::format::Format;

/// Declares a part of the report. Fields missing from stored JSON take their defaults, so that a
/// later release can add some.
macro_rules! record {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, Default, PartialEq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
        #[non_exhaustive]
        $item
    )*};
}

/// Declares an enum that prints, and is stored, under the given names.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[cfg_attr(feature = "serde", serde(rename = $text))] $variant,)*
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $text,)* })
            }
        }
    };
}

/// The findings for one device.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Report {
    /// The version of this structure: [`Report::VERSION`] when written.
    pub version: u32,
    /// The device.
    pub adapter: AdapterReport,
    /// One entry per check, in the order in which they ran.
    pub formats: Vec<FormatReport>,
}

impl Report {
    /// The version that this release writes, and the newest that it understands.
    pub const VERSION: u32 = 1;

    /// Whether no kernel, for decoding or transcoding, differed from the CPU.
    pub fn kernels_are_exact(&self) -> bool {
        let mut kernels =
            self.formats.iter().flat_map(|entry| entry.transcode.values().chain([&entry.compute]));
        kernels.all(|compute| compute.mismatches == 0)
    }

    /// Whether the sampler was nowhere outside the tolerance.
    pub fn sampler_conforms(&self) -> bool {
        let mut readings =
            self.formats.iter().flat_map(|entry| entry.native_srgb.iter().chain([&entry.native]));
        readings.all(|native| native.status != Status::OutsideTolerance)
    }
}

/// The findings for one format, or one file.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FormatReport {
    /// The format of the blocks.
    pub format: Format,
    /// The seed, if the blocks were generated.
    pub seed: Option<u64>,
    /// The name that the caller gave, if the blocks were the caller's.
    pub file: Option<String>,
    /// The decoding kernels against the reference.
    pub compute: ComputeReport,
    /// The transcoding kernels against the CPU's, by target, such as `astc`.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "BTreeMap::is_empty"))]
    pub transcode: BTreeMap<String, ComputeReport>,
    /// The device's sampler against the specification.
    pub native: NativeReport,
    /// The same for the format's sRGB form, if it has one.
    pub native_srgb: Option<NativeReport>,
    /// The device's sampler on the CPU's transcoded BC6H, for each target that the device has. It sets only
    /// `status`, `blocks`, `failures` and `worst_blocks`.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "BTreeMap::is_empty"))]
    pub transcode_sampler: BTreeMap<String, NativeReport>,
    /// A small picture of what the sampler gave. It is not stored in JSON.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub preview: Option<Preview>,
}

record! {
    /// Which device was checked, as wgpu names it.
    pub struct AdapterReport {
        /// The adapter's name.
        pub name: String,
        /// The graphics API.
        pub backend: String,
        /// Discrete, integrated, software and so on.
        pub device_type: String,
        /// The driver's name and version.
        pub driver: String,
        /// The PCI vendor ID, or 0.
        pub vendor_id: u32,
        /// The PCI device ID, or 0.
        pub device_id: u32,
    }

    /// Kernels against the CPU: those of a format's decoded outputs, or that of one target.
    pub struct ComputeReport {
        /// The blocks decoded: 0 on a device without kernels.
        pub blocks: u64,
        /// The blocks in which any byte differs.
        pub mismatches: u64,
        /// The counts per mode.
        pub modes: Vec<ModeReport>,
        /// The first few blocks that differ. Their values are a texel's bytes in hex, or a transcoded block's.
        pub worst_blocks: Vec<BadBlock>,
        /// Why a kernel could not be built. Every block then counts as a mismatch.
        #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
        pub refusal: Option<String>,
    }

    /// The device's sampler against Direct3D's reference.
    ///
    /// Errors are in normalised values, where 1.0 is full scale. In BC6H they count half-float steps.
    pub struct NativeReport {
        /// The verdict.
        pub status: Status,
        /// The known arithmetic that gives every value read, if there is just one. BC6H and BC7 have none.
        pub model: Option<Model>,
        /// Every arithmetic that gives them. A file can be too plain to tell them apart.
        pub matching_models: Vec<Model>,
        /// Why the sampler was not checked, or what stands out about it.
        pub note: Option<String>,
        /// The blocks read.
        pub blocks: u64,
        /// The blocks with a value outside the tolerance.
        pub failures: u64,
        /// The largest error of any value.
        pub max_error: f64,
        /// The mean error of the format's channels.
        pub mean_error: f64,
        /// The known disagreements between specifications that were met. They are not errors.
        pub cases: Vec<CaseCount>,
        /// The counts per mode.
        pub modes: Vec<ModeReport>,
        /// The few blocks that are furthest outside the tolerance, or else nearest to its edge.
        pub worst_blocks: Vec<BadBlock>,
    }

    /// The results for one mode.
    pub struct ModeReport {
        /// As [`BlockInfo::mode_name`](crate::reference::BlockInfo::mode_name).
        pub mode: String,
        /// The blocks in this mode.
        pub blocks: u64,
        /// Those that fail: by any difference for a kernel, by the tolerance for a sampler.
        pub failures: u64,
        /// The sampler's largest error in this mode. 0 for a kernel.
        pub max_error: f64,
    }

    /// One texel that is off, with all that a bug report needs.
    pub struct BadBlock {
        /// The block's bytes in hex, first byte first.
        pub block: String,
        /// Its mode.
        pub mode: String,
        /// The texel, counted row by row from the top left. 0 for a transcoded block.
        pub texel: u32,
        /// The right value. It is text, so that -0, infinity and NaN survive JSON.
        pub expected: String,
        /// The device's value.
        pub actual: String,
    }
}

/// How often a known disagreement was met.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CaseCount {
    /// Which one.
    pub case: Case,
    /// The channel values that show it.
    pub values: u64,
}

named! {
    /// The verdict on a sampler.
    #[derive(Default)]
    Status {
        /// Every value is the specification's.
        Exact = "exact",
        /// Every value meets Direct3D's bound, or is one of the [`Case`]s.
        WithinTolerance = "within-tolerance",
        /// Some value does not.
        OutsideTolerance = "outside-tolerance",
        /// The device cannot sample this format, or could not be read.
        #[default]
        Unsupported = "unsupported",
    }
}

named! {
    /// A known way to interpolate BC1-BC5. The vendors' are published formulas, of which only NVIDIA's
    /// has been compared with hardware.
    Model {
        /// This project's: the specification's fractions, rounded to nearest.
        Reference = "bcn-wgpu",
        /// Intel's.
        Intel = "intel",
        /// AMD's, and Apple's.
        AmdApple = "amd-apple",
        /// NVIDIA's.
        Nvidia = "nvidia",
        /// Integer division, as in many software decoders.
        Truncating = "truncating",
    }
}

named! {
    /// A value on which the specifications disagree.
    Case {
        /// Signed BC6H gives -0 for +0.
        NegativeZero = "negative-zero",
        /// BC7's reserved mode gives alpha 1 for 0.
        ReservedModeAlpha = "reserved-mode-alpha",
        /// A signed ramp compares the endpoints (-127, -128) before clamping them.
        SignedRampOrder = "signed-ramp-order",
    }
}

impl AdapterReport {
    pub(super) fn new(info: wgpu::AdapterInfo) -> Self {
        Self {
            name: info.name,
            backend: info.backend.to_string(),
            device_type: format!("{:?}", info.device_type),
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            vendor_id: info.vendor,
            device_id: info.device,
        }
    }
}

/// The most blocks that a report lists per check.
pub(super) const LISTED_BLOCKS: usize = 5;

/// Counts a block under its mode. `modes` stays sorted, with "mode 2" before "mode 10".
pub(super) fn count_block(modes: &mut Vec<ModeReport>, mode: &str, failed: bool, error: f64) {
    let found = modes.binary_search_by_key(&(mode.len(), mode), |entry| (entry.mode.len(), &entry.mode));
    let at = found.unwrap_or_else(|at| {
        modes.insert(at, ModeReport { mode: mode.to_owned(), ..ModeReport::default() });
        at
    });
    modes[at].blocks += 1;
    modes[at].failures += u64::from(failed);
    modes[at].max_error = modes[at].max_error.max(error);
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
