//! The benchmark. `docs/performance.md` explains its figures.
//!
//!     cargo bench --bench decode [-- [--quick] [--json] [--cpu] [--first-use] [--against BCN] [--c-hosts PROGRAM] [FORMAT...]]

mod against;
#[path = "../../tests/support/astcenc.rs"]
#[allow(dead_code, reason = "shared with the tests, which use all of it")]
mod astcenc;
mod blocks;
mod c_hosts;
mod cpu;
#[path = "../../tests/support/device.rs"]
#[allow(dead_code, reason = "shared with the tests, which use all of it")]
mod device;
mod gpu;
mod input;
mod latency;
#[path = "../../tests/support/peer.rs"]
mod peer;
mod peer_decoders;
mod peer_encoders;
mod peer_texels;
mod real_blocks;
mod rivals;
mod throughput;
mod tiles;
mod timing;
mod transcode;

use bcn_wgpu::Format;
use serde_json::json;

use gpu::Gpu;
use throughput::Rates;
use timing::{cell, round};

/// The side of every throughput test, in texels.
const SIDE: u32 = 2048;

fn main() {
    let mut args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let [other_bcn, c_hosts] = ["--against", "--c-hosts"].map(|flag| {
        let at = args.windows(2).position(|pair| pair[0] == flag)?;
        args.drain(at..at + 2).next_back()
    });
    let has = |flag: &str| args.iter().any(|arg| arg == flag);
    let names = args.iter().filter(|arg| {
        !["--quick", "--json", "--cpu", "--first-use"].contains(&arg.as_str())
            && !arg.starts_with(latency::CHILD_FLAG)
    });
    let mut formats: Vec<Format> = names
        .map(|name| {
            name.parse().unwrap_or_else(|_| {
                eprintln!(
                    "usage: cargo bench --bench decode -- [--quick] [--json] [--cpu] [--first-use] [--against BCN] [--c-hosts PROGRAM] [FORMAT...]"
                );
                std::process::exit(2)
            })
        })
        .collect();
    if formats.is_empty() {
        formats = Format::ALL.to_vec();
    }
    // It is the BC1 kernel with another constant, and no rival has it.
    formats.retain(|&format| format != Format::Bc1Rgb);

    let (is_quick, is_json) = (has("--quick"), has("--json"));
    let rounds = if is_quick { 5 } else { 21 };
    let method = format!("real blocks from {}; Mtexel/s, median of {rounds}", real_blocks::origin());
    if has("--cpu") {
        eprintln!("One thread; {method}");
        return cpu::report(&formats, rounds, is_json);
    }

    let gpu = Gpu::new();
    if let Some(output) = args.iter().find_map(|arg| arg.strip_prefix(latency::CHILD_FLAG)) {
        return latency::first_use_child(gpu, formats[0], output);
    }
    eprintln!("{}; {method}", gpu.description());
    if let Some(bcn) = other_bcn {
        return against::report(&gpu, &bcn, &formats, rounds);
    }
    if let Some(program) = c_hosts {
        return c_hosts::report(&gpu, &program, &formats, rounds);
    }
    if has("--first-use") {
        return latency::report_first_use(&formats, rounds.min(7));
    }

    if !is_json {
        println!(
            "| format | blocks | kernel | floor | upload | timestamp | to_buffer | native | cpu_peer | reference | kernel / floor | kernel / cpu_peer | reference / cpu_peer | random / real |"
        );
        println!("|{}", "---|".repeat(14));
    }
    let mut transcoding_rows = Vec::new();
    for &format in &formats {
        let mut inputs = vec![("real", blocks::real(format))];
        if !is_quick {
            inputs.push(("random", blocks::random(format)));
        }
        let rates = throughput::measure(&gpu, format, &inputs, rounds);
        let first_uses: Vec<f64> =
            format.targets().iter().map(|&target| latency::first_use(format, target)).collect();
        for ((kind, _), row) in inputs.iter().zip(&rates) {
            if is_json {
                print_json(format, kind, row, &first_uses);
            } else {
                print_row(format, kind, row, &rates[0]);
                transcoding_rows.extend(transcoding_rows_of(format, kind, row, &first_uses));
            }
        }
    }
    if !transcoding_rows.is_empty() {
        println!(
            "\n| from | to | blocks | kernel | CPU | peer | kernel / decoding kernel | CPU / peer | first use, ms |"
        );
        println!("|{}\n{}", "---|".repeat(9), transcoding_rows.join("\n"));
    }
    if !is_quick && !is_json {
        latency::report(&gpu, &formats, rounds);
    }
}

fn print_json(format: Format, kind: &str, rates: &Rates, first_uses: &[f64]) {
    let by_target = |figure: &dyn Fn(&transcode::Rates, f64) -> Option<f64>| {
        let entries = rates.transcoding.iter().zip(first_uses);
        let entry = |(rates, &first_use): (&transcode::Rates, _)| {
            Some((rates.target.to_string(), round(figure(rates, first_use)?).into()))
        };
        entries.filter_map(entry).collect::<serde_json::Map<_, _>>()
    };
    let mut object = json!({
        "format": format.to_string(),
        "blocks": kind,
        "kernel": round(rates.kernel),
        "floor": round(rates.floor),
        "native": rates.native.map(round),
        "cpu_peer": round(rates.peers.fastest()),
        "reference": round(rates.reference),
        "upload": round(rates.upload),
        "timestamp": rates.timestamp.map(round),
        "to_buffer": rates.to_buffer.map(round),
        "transcode": by_target(&|rates, _| Some(rates.kernel)),
        "transcode_cpu": by_target(&|rates, _| Some(rates.cpu)),
        "transcode_peer": by_target(&|rates, _| rates.peer),
        "transcode_first_use_ms": by_target(&|_, first_use| Some(first_use)),
    });
    rates.peers.add_to(&mut object);
    println!("{object}");
}

fn print_row(format: Format, kind: &str, rates: &Rates, real: &Rates) {
    let Rates { kernel, floor, upload, reference, .. } = *rates;
    let [timestamp, to_buffer, native] =
        [rates.timestamp, rates.to_buffer, rates.native].map(|rate| cell(rate, 0));
    let peer = rates.peers.fastest();
    let against_real = if kind == "real" { String::new() } else { format!("{:.2}", kernel / real.kernel) };
    println!(
        "| {format} | {kind} | {kernel:.0} | {floor:.0} | {upload:.0} | {timestamp} | {to_buffer} | {native} | {peer:.0} | {reference:.0} \
         | {:.2} | {:.2} | {:.2} | {against_real} |",
        kernel / floor,
        kernel / peer,
        reference / peer,
    );
}

fn transcoding_rows_of(format: Format, kind: &str, rates: &Rates, first_uses: &[f64]) -> Vec<String> {
    let row = |(&transcode::Rates { target, kernel, cpu, peer }, first_use): (_, &f64)| {
        let [peer, ahead] = [peer, peer.map(|peer| cpu / peer)].map(|figure| cell(figure, 1));
        let share = kernel / rates.kernel;
        format!(
            "| {format} | {target} | {kind} | {kernel:.0} | {cpu:.0} | {peer} | {share:.2} | {ahead} | {first_use:.0} |"
        )
    };
    rates.transcoding.iter().zip(first_uses).map(row).collect()
}
