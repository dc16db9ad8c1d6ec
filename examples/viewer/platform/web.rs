//! The app in `index.html`. Twin of `native.rs`.

use eframe::egui;
use wasm_bindgen::JsCast;
use wasm_bindgen::prelude::{Closure, JsValue, wasm_bindgen};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::js_sys::{Array, Error, Promise, Uint8Array};
use web_sys::{HtmlAnchorElement, HtmlElement, HtmlInputElement, Response, Window};

use crate::app::App;
use crate::gpu::{self, Gpu};
use crate::inbox::Inbox;

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    fn started();
    fn end(sentence: &str);
    pub fn announce(news: &str, details: &str);
    #[wasm_bindgen(js_name = adapterName)]
    pub fn adapter_name() -> String;
    #[wasm_bindgen(js_name = deviceLost)]
    fn end_as_lost();
    #[wasm_bindgen(js_name = holdFrames)]
    fn set_frames_held(are_held: bool);
}

pub fn run() {
    // `?no-bc` leaves the BC sampler unused, as on a phone.
    let use_bc = !window().location().search().is_ok_and(|query| query.contains("no-bc"));
    let options = eframe::WebOptions { wgpu_options: gpu::configuration(use_bc), ..Default::default() };
    spawn_local(async {
        let create = Box::new(|context: &eframe::CreationContext<'_>| {
            Ok(Box::new(App::new(context)?) as Box<dyn eframe::App>)
        });
        match eframe::WebRunner::new().start(element("canvas"), options, create).await {
            Ok(()) => started(),
            Err(_) => end("The viewer needs WebGPU or WebGL2, and this browser offers neither."),
        }
    });
}

fn window() -> Window {
    web_sys::window().expect("a page")
}

fn element<T: JsCast>(id: &str) -> T {
    window()
        .document()
        .and_then(|document| document.get_element_by_id(id))
        .expect("in index.html")
        .unchecked_into()
}

fn describe(error: JsValue) -> String {
    error.dyn_ref::<Error>().map(|error| error.message().into()).or(error.as_string()).unwrap_or_default()
}

async fn bytes_of(array_buffer: Promise) -> Result<Vec<u8>, JsValue> {
    Ok(Uint8Array::new(&JsFuture::from(array_buffer).await?).to_vec())
}

async fn fetch(url: &str) -> Result<Vec<u8>, JsValue> {
    let response: Response = JsFuture::from(window().fetch_with_str(url)).await?.unchecked_into();
    if !response.ok() {
        return Err(format!("HTTP status {}", response.status()).into());
    }
    bytes_of(response.array_buffer()?).await
}

/// Listens to the file input, and fetches the samples from the site itself.
pub fn start(inbox: &Inbox) {
    let for_input = inbox.clone();
    let on_change = Closure::<dyn Fn()>::new(move || {
        let input: HtmlInputElement = element("files");
        let files: Vec<_> = (0..).map_while(|index| input.files()?.get(index)).collect();
        // Otherwise choosing the same file again is no change.
        input.set_value("");
        let inbox = for_input.clone();
        spawn_local(async move {
            for file in files {
                inbox.deliver(file.name(), bytes_of(file.array_buffer()).await.map_err(describe), true);
            }
        });
    });
    element::<HtmlElement>("files").set_onchange(Some(on_change.into_js_value().unchecked_ref()));

    let inbox = inbox.clone();
    spawn_local(async move {
        for name in crate::SAMPLES {
            match fetch(&format!("assets/{name}")).await {
                Ok(bytes) => inbox.deliver(name.into(), Ok(bytes), false),
                // They have one name, so that they make one message.
                Err(_) => inbox.deliver(
                    "Samples".into(),
                    Err("some could not be loaded, but you can open your own files".into()),
                    false,
                ),
            }
        }
    });
}

pub fn pick_files(_: &Inbox) {
    element::<HtmlElement>("files").click();
}

pub fn open_dropped(inbox: &Inbox, file: egui::DroppedFileHandle) {
    let inbox = inbox.clone();
    spawn_local(
        async move { inbox.deliver(file.path().display().to_string(), file.bytes_async().await, true) },
    );
}

pub fn save(name: &str, text: &str) -> Result<(), String> {
    let blob = web_sys::Blob::new_with_str_sequence(&Array::of1(&text.into())).map_err(describe)?;
    let link: HtmlAnchorElement = element("download");
    link.set_href(&web_sys::Url::create_object_url_with_blob(&blob).map_err(describe)?);
    link.set_download(name);
    link.click();
    Ok(())
}

pub fn browser() -> Option<String> {
    window().navigator().user_agent().ok()
}

pub fn has_touch() -> bool {
    window().navigator().max_touch_points() > 0
}

pub fn device_lost(_: wgpu::DeviceLostReason) {
    end_as_lost();
}

/// No frame starts until it is dropped.
pub struct Hold;

pub fn hold_frames() -> Hold {
    set_frames_held(true);
    Hold
}

impl Drop for Hold {
    fn drop(&mut self) {
        set_frames_held(false);
    }
}

/// The page asks for none then.
pub fn wait_while_frames_are_held() {}

pub fn spawn<Task: Future<Output = ()> + 'static>(start: impl FnOnce() -> Task + 'static) {
    spawn_local(start());
}

pub async fn sleep(milliseconds: u16) {
    let mut start = |wake, _| {
        drop(window().set_timeout_with_callback_and_timeout_and_arguments_0(&wake, milliseconds.into()))
    };
    let _ = JsFuture::from(Promise::new(&mut start)).await;
}

/// WebGL2 completes a read-back only when it is asked.
pub fn poll_while(gpu: &Gpu, is_needed: impl Fn() -> bool + 'static) {
    let (device, is_webgl) = (gpu.device.clone(), gpu.info.backend == wgpu::Backend::Gl);
    spawn_local(async move {
        while is_webgl && is_needed() && device.poll(wgpu::PollType::Poll).is_ok() {
            sleep(5).await;
        }
    });
}

/// For WebGPU.
pub async fn wait_for_device(gpu: &Gpu) {
    let (sender, receiver) = futures_channel::oneshot::channel();
    gpu.queue.on_submitted_work_done(move || _ = sender.send(()));
    let _ = receiver.await;
}
