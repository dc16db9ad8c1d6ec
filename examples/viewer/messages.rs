//! Errors and warnings, each of which stays until it is dismissed.

use eframe::egui::{Label, RichText, ScrollArea, Ui};

/// In points. More messages scroll.
const MOST_HEIGHT: f32 = 110.0;

#[derive(Default)]
pub struct Messages(Vec<Message>);

#[derive(PartialEq)]
struct Message {
    text: String,
    is_error: bool,
}

impl Messages {
    pub fn error(&mut self, text: String) {
        self.add(Message { text, is_error: true });
    }

    pub fn warning(&mut self, text: String) {
        self.add(Message { text, is_error: false });
    }

    fn add(&mut self, message: Message) {
        if !self.0.contains(&message) {
            self.0.push(message);
        }
    }

    /// Gives whether there were any.
    pub fn dismiss_all(&mut self) -> bool {
        !std::mem::take(&mut self.0).is_empty()
    }

    pub fn texts(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|message| message.text.clone())
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if self.0.is_empty() {
            return;
        }
        let area = ScrollArea::vertical()
            .max_height(MOST_HEIGHT)
            .min_scrolled_height(MOST_HEIGHT)
            .auto_shrink([false, true]);
        area.show(ui, |ui| self.0.retain(|message| !message.show(ui)));
    }
}

impl Message {
    /// Gives whether it was dismissed.
    fn show(&self, ui: &mut Ui) -> bool {
        let color = if self.is_error { ui.visuals().error_fg_color } else { ui.visuals().warn_fg_color };
        let row = ui.horizontal(|ui| {
            let is_dismissed = ui.button("OK").on_hover_text("Escape dismisses all").clicked();
            ui.add(Label::new(RichText::new(&self.text).color(color)).wrap());
            is_dismissed
        });
        row.inner
    }
}
