//! `bcn devices`.

use crate::{device, terminal};

pub fn run() -> anyhow::Result<()> {
    let yes_or_no = |yes| if yes { "yes" } else { "no" }.to_owned();
    let heading = ["adapter", "backend", "type", "kernels", "BC sampler", "driver"];
    let mut rows = vec![heading.map(String::from).to_vec()];
    for adapter in device::adapters()? {
        let info = adapter.get_info();
        rows.push(vec![
            info.name,
            info.backend.to_string(),
            format!("{:?}", info.device_type),
            yes_or_no(device::can_compute(&adapter)),
            yes_or_no(adapter.features().contains(wgpu::Features::TEXTURE_COMPRESSION_BC)),
            format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
        ]);
    }
    terminal::print_lines(terminal::table(&rows))
}
