//! The open files, and which of them is on show.

use eframe::egui::{Button, ComboBox, Ui, vec2};

use crate::document::Document;

#[derive(Default)]
pub struct Shelf {
    pub documents: Vec<Document>,
    chosen: usize,
}

impl Shelf {
    pub fn current(&mut self) -> Option<&mut Document> {
        self.documents.get_mut(self.chosen)
    }

    /// It takes the place of a file of the same name.
    pub fn add(&mut self, document: Document, show: bool) {
        let place = self.documents.iter().position(|open| open.name == document.name);
        match place {
            Some(place) => self.documents[place] = document,
            None => self.documents.push(document),
        }
        if show {
            self.choose(place.unwrap_or(self.documents.len() - 1));
        }
    }

    pub fn close(&mut self) {
        if self.current().is_some() {
            self.documents.remove(self.chosen);
            self.chosen = self.chosen.min(self.documents.len().saturating_sub(1));
        }
    }

    fn choose(&mut self, index: usize) {
        self.current().into_iter().for_each(Document::release_textures);
        self.chosen = index;
    }

    /// The list, and the button that closes a file.
    pub fn show(&mut self, ui: &mut Ui, list_width: f32) {
        let mut chosen = self.chosen;
        let name = self.documents.get(chosen).map_or("No file", |document| &document.name);
        ui.allocate_ui(vec2(list_width, 24.0), |ui| {
            ComboBox::from_id_salt("files").width(list_width).truncate().selected_text(name).show_ui(
                ui,
                |ui| {
                    for (index, document) in self.documents.iter().enumerate() {
                        ui.selectable_value(&mut chosen, index, &document.name);
                    }
                },
            );
        });
        if chosen != self.chosen {
            self.choose(chosen);
        }
        if ui.add_enabled(!self.documents.is_empty(), Button::new("Close")).on_hover_text("C").clicked() {
            self.close();
        }
    }
}
