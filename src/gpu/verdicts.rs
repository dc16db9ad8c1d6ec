//! What is known of each kernel on a device: that it is exact there, or why it is set aside.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};
use crate::format::{Codec, Format, Output};

/// A kernel that a [`Decoder`](crate::Decoder) has set aside, because its driver miscompiles it or refuses to
/// build it. It prints as a sentence that names the kernel, the adapter and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KernelFault {
    codec: Codec,
    adapter: String,
    /// The driver's message, if it refused.
    refusal: Option<String>,
}

impl KernelFault {
    /// The format that the kernel reads.
    pub fn format(&self) -> Format {
        self.codec.format
    }

    /// The output that it writes.
    pub fn output(&self) -> Output {
        self.codec.output
    }
}

impl fmt::Display for KernelFault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { codec, adapter, refusal } = self;
        match refusal {
            Some(message) => write!(formatter, "the {codec} kernel cannot be built on {adapter}: {message}"),
            None => write!(formatter, "the {codec} kernel gives wrong results on {adapter}"),
        }
    }
}

#[derive(Debug)]
enum Verdict {
    /// A check is under way.
    Awaited,
    Exact,
    SetAside(KernelFault),
}

/// Shared with the callbacks that end checks.
#[derive(Debug)]
pub(super) struct Verdicts {
    adapter: String,
    known: Mutex<BTreeMap<Codec, Verdict>>,
}

impl Verdicts {
    pub fn new(info: &wgpu::AdapterInfo) -> Self {
        // Browsers hide the name.
        let name = if info.name.is_empty() { "this adapter" } else { &info.name };
        Self { adapter: format!("{name} ({})", info.backend), known: Mutex::default() }
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<Codec, Verdict>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_settled(&self, codec: Codec) -> bool {
        matches!(self.lock().get(&codec), Some(Verdict::Exact | Verdict::SetAside(_)))
    }

    /// Notes that a check starts. Gives whether it is the kernel's first.
    pub fn start(&self, codec: Codec) -> bool {
        let mut known = self.lock();
        !known.contains_key(&codec) && known.insert(codec, Verdict::Awaited).is_none()
    }

    pub fn pass(&self, codec: Codec) {
        if let Some(verdict @ Verdict::Awaited) = self.lock().get_mut(&codec) {
            *verdict = Verdict::Exact;
        }
    }

    /// The first fault of a kernel stays, and is logged.
    pub fn set_aside(&self, codec: Codec, refusal: Option<String>) {
        let fault = KernelFault { codec, adapter: self.adapter.clone(), refusal };
        let mut known = self.lock();
        if !matches!(known.get(&codec), Some(Verdict::SetAside(_))) {
            known.insert(codec, Verdict::SetAside(fault.clone()));
            drop(known);
            log::warn!(target: "bcn_wgpu", "{fault}. From now on the CPU does its work.");
        }
    }

    /// An error if the kernel is set aside.
    pub fn require(&self, codec: Codec) -> Result<()> {
        match self.lock().get(&codec) {
            Some(Verdict::SetAside(fault)) => Err(Error::FaultyKernel { reason: fault.to_string() }),
            _ => Ok(()),
        }
    }

    pub fn faults(&self) -> Vec<KernelFault> {
        let fault = |verdict: &Verdict| match verdict {
            Verdict::SetAside(fault) => Some(fault.clone()),
            Verdict::Awaited | Verdict::Exact => None,
        };
        self.lock().values().filter_map(fault).collect()
    }
}
