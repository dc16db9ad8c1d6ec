//! The app's state, and where each part goes on the screen.

use std::sync::Arc;
use std::sync::mpsc::Receiver;

use eframe::egui::{self, CentralPanel, Key, Panel, ScrollArea, Ui};

use crate::device_test::{DeviceTest, State};
use crate::document::Document;
use crate::gpu::Gpu;
use crate::inbox::{Arrival, Inbox};
use crate::messages::Messages;
use crate::renderer::Renderer;
use crate::shelf::Shelf;
use crate::{canvas, panels, platform};

/// Below this width the panel moves under the picture.
const NARROW: f32 = 720.0;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    View,
    Texel,
    Info,
    Test,
}

const SECTIONS: [(Section, &str); 4] =
    [(Section::View, "View"), (Section::Texel, "Texel"), (Section::Info, "Info"), (Section::Test, "Test")];

pub struct App {
    gpu: Arc<Gpu>,
    renderer: Renderer,
    inbox: Inbox,
    arrivals: Receiver<Arrival>,
    shelf: Shelf,
    messages: Messages,
    test: DeviceTest,
    tab: Section,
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
            style.spacing.scroll = egui::style::ScrollStyle::solid();
            style.interaction.selectable_labels = !platform::has_touch();
            style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(215);
            style.visuals.error_fg_color = egui::Color32::from_rgb(255, 120, 110);
        });
        Ok(Self {
            renderer: Renderer::new(&gpu, state.target_format),
            gpu,
            inbox,
            arrivals,
            shelf: Shelf::default(),
            messages: Messages::default(),
            test: DeviceTest::new(&context.egui_ctx),
            tab: Section::View,
            known_faults: 0,
        })
    }

    fn take_files(&mut self, ui: &Ui) {
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            platform::open_dropped(&self.inbox, file);
        }
        while let Ok(Arrival { name, bytes, show }) = self.arrivals.try_recv() {
            let open = |bytes: Vec<u8>| {
                Document::open(&self.gpu, name.clone(), &bytes).map_err(|error| error.to_string())
            };
            match bytes.and_then(open) {
                Ok(document) => {
                    for warning in &document.warnings {
                        self.messages.warning(format!("{name}: {warning}."));
                    }
                    self.shelf.add(document, show);
                }
                Err(error) => self.messages.error(format!("{name}: {error}.")),
            }
        }
    }

    fn take_keys(&mut self, ui: &Ui) {
        let keys = [Key::O, Key::C, Key::D, Key::T, Key::S, Key::Escape].into_iter();
        let is_pressed = |&key: &Key| ui.input(|input| input.key_pressed(key) && input.modifiers.is_none());
        for key in keys.filter(is_pressed).filter(|_| !ui.text_edit_focused()) {
            match (key, self.shelf.current()) {
                (Key::O, _) => platform::pick_files(&self.inbox),
                (Key::C, _) => self.shelf.close(),
                (Key::D, Some(document)) => document.next_method(),
                (Key::T, _) => self.start_test(),
                (Key::S, _) => self.save_report(),
                (Key::Escape, _) if self.messages.dismiss_all() => {}
                (Key::Escape, Some(document)) => document.view.is_pinned = false,
                _ => {}
            }
        }
    }

    fn start_test(&mut self) {
        self.test.start(&self.gpu);
        self.tab = Section::Test;
    }

    fn save_report(&mut self) {
        if let State::Done(outcome) = &*self.test.state()
            && let Err(error) = outcome.save()
        {
            self.messages.error(error);
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, is_narrow: bool) {
        ui.horizontal(|ui| {
            if ui.button("Open…").on_hover_text("O").clicked() {
                platform::pick_files(&self.inbox);
            }
            self.shelf.show(ui, (ui.available_width() - 56.0).min(280.0));
            // A narrow screen has it under "Test".
            if !is_narrow && ui.button("Test this device").on_hover_text("T").clicked() {
                self.start_test();
            }
        });
        if let Some(notice) = self.gpu.notice() {
            ui.colored_label(ui.visuals().warn_fg_color, notice);
        }
        self.messages.show(ui);
    }

    fn follow_verdicts(&mut self) {
        let faults = self.gpu.decoder.kernel_faults().len();
        if std::mem::replace(&mut self.known_faults, faults) != faults {
            self.shelf.documents.iter_mut().for_each(|document| document.avoid_faulty_kernels(&self.gpu));
        }
    }

    fn section(&mut self, ui: &mut Ui, section: Section) {
        match (section, self.shelf.current()) {
            (Section::Test, _) => {
                let wish = panels::test::show(ui, &self.test.state());
                match wish {
                    Some(panels::test::Wish::Start) => self.start_test(),
                    Some(panels::test::Wish::Save) => self.save_report(),
                    None => {}
                }
            }
            (Section::View, Some(document)) => panels::controls::show(ui, document),
            (Section::Texel, Some(document)) => panels::texel::show(ui, document),
            (Section::Info, Some(document)) => panels::show_facts(ui, panels::facts::of(&self.gpu, document)),
            (_, None) => {}
        }
    }

    /// Every section, with the test first while that is the latest thing asked for.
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

    fn picture(&mut self, ui: &mut Ui) {
        let Some(document) = self.shelf.current() else {
            return drop(ui.centered_and_justified(|ui| ui.weak("Open or drop a DDS, KTX or KTX2 file.")));
        };
        match canvas::show(ui, &self.gpu, &mut self.renderer, document) {
            Ok(canvas::Pinned(true)) => self.tab = Section::Texel,
            Ok(_) => {}
            // The next frame takes another method.
            Err(bcn_wgpu::Error::FaultyKernel { .. }) => ui.ctx().request_repaint(),
            Err(error) => {
                drop(ui.put(ui.max_rect(), egui::Label::new(format!("It cannot be shown: {error}."))))
            }
        }
    }

    fn announce(&mut self) {
        let document = self.shelf.current().map(|document| &*document);
        let showing = document.map_or("No file is open.".into(), |it| {
            format!("Showing {} {}.", it.name, it.view.method.phrase())
        });
        let test = match &*self.test.state() {
            State::Done(outcome) => Some(outcome.verdict().to_owned()),
            State::Failed(error) => Some(format!("The test failed: {error}")),
            _ => None,
        };
        let news = Vec::from_iter(
            [showing].into_iter().chain(self.gpu.notice()).chain(self.messages.texts()).chain(test),
        );
        let facts = document.iter().flat_map(|it| {
            [panels::controls::facts(it), panels::texel::facts(it), panels::facts::of(&self.gpu, it)].concat()
        });
        platform::announce(
            &news.join(" "),
            &String::from_iter(facts.map(|(name, value)| format!("{name}: {value}\n"))),
        );
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        platform::wait_while_frames_are_held();
        self.take_files(ui);
        self.take_keys(ui);
        self.follow_verdicts();
        let screen = ui.available_size();
        let is_narrow = screen.x < NARROW;
        Panel::top("toolbar")
            .frame(egui::Frame::side_top_panel(ui.style()).inner_margin(8))
            .show(ui, |ui| self.toolbar(ui, is_narrow));
        if is_narrow {
            Panel::bottom("tabs")
                .resizable(false)
                .exact_size((screen.y * 0.42).min(300.0))
                .show(ui, |ui| self.tabs(ui));
        } else {
            Panel::right("side").resizable(false).exact_size(350.0).show(ui, |ui| self.side_panel(ui));
        }
        CentralPanel::no_frame().show(ui, |ui| self.picture(ui));
        self.announce();
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        [0.06, 0.06, 0.06, 1.0]
    }
}
