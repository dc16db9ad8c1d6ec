//! Where files arrive, from whichever thread or event reads them.

use std::sync::mpsc::{Receiver, Sender, channel};

use eframe::egui;

pub struct Arrival {
    pub name: String,
    pub bytes: Result<Vec<u8>, String>,
    /// Whether to show it, or only to list it.
    pub show: bool,
}

#[derive(Clone)]
pub struct Inbox {
    sender: Sender<Arrival>,
    context: egui::Context,
}

impl Inbox {
    pub fn new(context: &egui::Context) -> (Self, Receiver<Arrival>) {
        let (sender, receiver) = channel();
        (Self { sender, context: context.clone() }, receiver)
    }

    pub fn deliver(&self, name: String, bytes: Result<Vec<u8>, String>, show: bool) {
        // This fails only once the app has closed.
        let _ = self.sender.send(Arrival { name, bytes, show });
        self.context.request_repaint();
    }
}
