//! The app's state, and where each part goes on the screen.

use std::sync::Arc;
use std::sync::mpsc::Receiver;

use eframe::egui::{self, CentralPanel, ComboBox, Key, Panel, ScrollArea, Ui};

use crate::device_test::{DeviceTest, State};
use crate::document::Document;
use crate::gpu::Gpu;
use crate::inbox::{Arrival, Inbox};
use crate::renderer::Renderer;
use crate::{canvas, panels, platform};

/// Below this width the panel moves under the picture.
const NARROW: f32 = 720.0;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    View,
    Info,
    Texel,
    Test,
}

const SECTIONS: [(Section, &str); 4] =
    [(Section::View, "View"), (Section::Info, "Info"), (Section::Texel, "Texel"), (Section::Test, "Test")];

pub struct App {
    gpu: Arc<Gpu>,
    renderer: Renderer,
    inbox: Inbox,
    arrivals: Receiver<Arrival>,
    documents: Vec<Document>,
    current: usize,
    error: Option<String>,
    test: DeviceTest,
    tab: Section,
    announced: String,
    /// How many kernels were set aside at the last frame.
    known_faults: usize,
}

impl App {
    pub fn new(context: &eframe::CreationContext<'_>) -> Result<Self, &'static str> {
        let state = context.wgpu_render_state.as_ref().ok_or("eframe did not start wgpu")?;
        let gpu = Arc::new(Gpu::new(state));
        let (inbox, arrivals) = Inbox::new(&context.egui_ctx);
        platform::start(&inbox);
        context.egui_ctx.set_theme(egui::Theme::Dark);
        context.egui_ctx.all_styles_mut(|style| {
            // Large enough for a finger, and bright enough for daylight.
            style.spacing.interact_size.y = 24.0;
            style.spacing.button_padding.x = 6.0;
            style.spacing.slider_width = 160.0;
            style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(215);
            style.visuals.error_fg_color = egui::Color32::from_rgb(255, 120, 110);
        });
        let renderer = Renderer::new(&gpu, state.target_format);
        let (documents, test) = (Vec::new(), DeviceTest::new(&context.egui_ctx));
        Ok(Self {
            gpu,
            renderer,
            inbox,
            arrivals,
            documents,
            current: 0,
            error: None,
            test,
            tab: Section::View,
            announced: String::new(),
            known_faults: 0,
        })
    }

    fn take_input(&mut self, ui: &Ui) {
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            platform::open_dropped(&self.inbox, file);
        }
        while let Ok(Arrival { name, bytes, show }) = self.arrivals.try_recv() {
            match bytes.and_then(|bytes| {
                Document::open(&self.gpu, name.clone(), &bytes).map_err(|error| error.to_string())
            }) {
                Ok(document) => {
                    self.documents.push(document);
                    if show {
                        self.select(self.documents.len() - 1);
                    }
                }
                Err(error) => self.error = Some(format!("{name}: {error}")),
            }
        }

        let pressed = |key| {
            !ui.egui_wants_keyboard_input()
                && ui.input(|input| input.key_pressed(key) && input.modifiers.is_none())
        };
        if pressed(Key::O) {
            platform::pick_files(&self.inbox);
        }
        if let Some(document) = self.documents.get_mut(self.current).filter(|_| pressed(Key::D)) {
            document.next_method();
        }
        if pressed(Key::T) {
            self.start_test();
        }
        if pressed(Key::S) {
            self.save_report();
        }
    }

    fn select(&mut self, index: usize) {
        self.documents[self.current].release_textures();
        (self.current, self.error) = (index, None);
    }

    fn start_test(&mut self) {
        self.test.start(&self.gpu);
        self.tab = Section::Test;
    }

    fn save_report(&mut self) {
        if let State::Done(outcome) = &*self.test.state() {
            self.error = outcome.save().err();
        }
    }

    fn toolbar(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            if ui.button("Open…").on_hover_text("O").clicked() {
                platform::pick_files(&self.inbox);
            }
            let mut chosen = self.current;
            let width = (ui.available_width() - 130.0).clamp(60.0, 280.0);
            let name = self.documents.get(chosen).map_or("No file", |document| &document.name);
            ui.allocate_ui(egui::vec2(width, 24.0), |ui| {
                ComboBox::from_id_salt("files").width(width).truncate().selected_text(name).show_ui(
                    ui,
                    |ui| {
                        for (index, document) in self.documents.iter().enumerate() {
                            ui.selectable_value(&mut chosen, index, &document.name);
                        }
                    },
                );
            });
            if chosen != self.current {
                self.select(chosen);
            }
            if ui.button("Test this device").on_hover_text("T").clicked() {
                self.start_test();
            }
        });
        if let Some(notice) = self.notice() {
            ui.colored_label(ui.visuals().warn_fg_color, notice);
        }
        if let Some(error) = &self.error {
            ui.colored_label(ui.visuals().error_fg_color, error);
        }
    }

    fn notice(&self) -> Option<String> {
        let cause = if cfg!(target_arch = "wasm32") { "No WebGPU" } else { "No compute shaders" };
        if !self.gpu.decoder.has_kernels() {
            return Some(format!("{cause}: decoding on the CPU, drawing with {}.", self.gpu.api()));
        }
        let faults: Vec<_> = self.gpu.decoder.kernel_faults().iter().map(ToString::to_string).collect();
        (!faults.is_empty()).then(|| format!("The CPU takes over, because {}.", faults.join("; ")))
    }

    fn follow_verdicts(&mut self) {
        let faults = self.gpu.decoder.kernel_faults().len();
        if std::mem::replace(&mut self.known_faults, faults) != faults {
            self.documents.iter_mut().for_each(|document| document.avoid_faulty_kernels(&self.gpu));
        }
    }

    fn section(&mut self, ui: &mut Ui, section: Section) {
        match (section, self.documents.get_mut(self.current)) {
            (Section::Test, _) => {
                let wants_save = panels::test::show(ui, &self.test.state());
                if wants_save {
                    self.save_report();
                }
            }
            (Section::View, Some(document)) => panels::controls::show(ui, document),
            (Section::Info, Some(document)) => panels::facts::show(ui, &self.gpu, document),
            (Section::Texel, Some(document)) => panels::texel::show(ui, document),
            (_, None) => {}
        }
    }

    /// Every section, with the test first once there is one.
    fn side_panel(&mut self, ui: &mut Ui) {
        let mut sections = SECTIONS;
        sections.rotate_right(usize::from(self.tab == Section::Test));
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for (section, name) in sections {
                let header =
                    egui::CollapsingHeader::new(egui::RichText::new(name).strong()).default_open(true);
                header.show_unindented(ui, |ui| self.section(ui, section));
                ui.separator();
            }
        });
    }

    fn tabs(&mut self, ui: &mut Ui) {
        ui.add_space(4.0);
        ui.columns(SECTIONS.len(), |columns| {
            for (ui, (section, name)) in columns.iter_mut().zip(SECTIONS) {
                ui.vertical_centered_justified(|ui| ui.selectable_value(&mut self.tab, section, name));
            }
        });
        ui.separator();
        ScrollArea::vertical()
            .id_salt(self.tab as u8)
            .auto_shrink(false)
            .show(ui, |ui| self.section(ui, self.tab));
    }

    fn announce(&mut self) {
        let showing = self
            .documents
            .get(self.current)
            .map(|document| format!("Showing {} {}.", document.name, document.view.method.phrase()));
        let test = match &*self.test.state() {
            State::Done(outcome) => Some(outcome.verdict().to_owned()),
            State::Failed(error) => Some(format!("The test failed: {error}")),
            _ => None,
        };
        let status = [showing, self.notice(), self.error.clone(), test]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" ");
        if status != self.announced {
            platform::announce(&status);
            self.announced = status;
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.take_input(ui);
        self.follow_verdicts();
        let screen = ui.available_size();
        Panel::top("toolbar")
            .frame(egui::Frame::side_top_panel(ui.style()).inner_margin(8))
            .show(ui, |ui| self.toolbar(ui));
        if screen.x < NARROW {
            Panel::bottom("tabs")
                .resizable(false)
                .exact_size((screen.y * 0.42).min(300.0))
                .show(ui, |ui| self.tabs(ui));
        } else {
            Panel::right("side").resizable(false).exact_size(350.0).show(ui, |ui| self.side_panel(ui));
        }
        CentralPanel::no_frame().show(ui, |ui| match self.documents.get_mut(self.current) {
            Some(document) => match canvas::show(ui, &self.gpu, &mut self.renderer, document) {
                Ok(()) => {}
                // The next frame takes another method.
                Err(bcn_wgpu::Error::FaultyKernel { .. }) => ui.ctx().request_repaint(),
                Err(error) => self.error = Some(format!("{}: {error}", document.name)),
            },
            None => drop(ui.centered_and_justified(|ui| ui.weak("Drop a DDS, KTX or KTX2 file here."))),
        });
        self.announce();
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        [0.06, 0.06, 0.06, 1.0]
    }
}
