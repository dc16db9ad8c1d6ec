//! The files of `shaders/`, as `build.rs` prepares them.

pub(crate) struct File {
    /// Its place in `WITH_COMMENTS`.
    number: usize,
    /// Without its comments, which would be most of what it adds to a program.
    code: &'static str,
    imports: &'static [&'static File],
}

include!(concat!(env!("OUT_DIR"), "/files.rs"));

impl File {
    pub fn code(&self) -> &'static str {
        self.code
    }

    pub fn with_comments(&self) -> &'static str {
        WITH_COMMENTS[self.number]
    }

    /// Adds it after all that it imports, unless it is there already.
    pub fn add_to(&'static self, list: &mut Vec<&'static File>) {
        if list.iter().all(|listed| listed.number != self.number) {
            self.imports.iter().for_each(|import| import.add_to(list));
            list.push(self);
        }
    }
}
