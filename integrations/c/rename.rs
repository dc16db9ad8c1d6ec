//! Copies a Mach-O or COFF object, and puts `bcn.` before the name of each global symbol that is not a `bcn_` call.
//!
//! Rust's own symbols would otherwise clash with those of another library in Rust. Apple's and Microsoft's tools have
//! no objcopy, so CMake compiles this file with rustc alone. Both formats end with their table of names. The new names
//! go after those, and nothing has to move.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [from, to] = &arguments[..] else { return Err("usage: c_rename OBJECT COPY".into()) };
    let mut object = Object(std::fs::read(from)?);
    match object.0[..] {
        [0xCF, 0xFA, 0xED, 0xFE, ..] => object.rename_in_mach_o(),
        // x86-64, Arm64 and x86.
        [0x64, 0x86 | 0xAA, ..] | [0x4C, 0x01, ..] => object.rename_in_coff(),
        _ => return Err("the object is neither 64-bit Mach-O nor COFF".into()),
    }
    Ok(std::fs::write(to, object.0)?)
}

struct Object(Vec<u8>);

impl Object {
    /// The offsets are those of `mach_header_64`, `symtab_command` and `nlist_64`.
    fn rename_in_mach_o(&mut self) {
        const LC_SYMTAB: usize = 2;
        const N_EXT: u8 = 0x01;
        const N_PEXT: u8 = 0x10;
        const N_SECT: u8 = 0x0E;
        let mut command = 32;
        while self.word(command) != LC_SYMTAB {
            command += self.word(command + 4);
        }
        let [symbols, count, names, names_size] = [8, 12, 16, 20].map(|at| self.word(command + at));
        assert_eq!(names + names_size, self.0.len(), "the names are not last");
        for symbol in (0..count).map(|number| symbols + 16 * number) {
            if self.0[symbol + 4] & !N_PEXT == N_SECT | N_EXT
                && let Some(name) = self.add_name(names + self.word(symbol), usize::MAX)
            {
                self.set_word(symbol, name - names);
                // Keeps it out of what a shared library exports.
                self.0[symbol + 4] |= N_PEXT;
            }
        }
        self.0.resize(self.0.len().next_multiple_of(8), 0);
        self.set_word(command + 20, self.0.len() - names);
    }

    /// The offsets are those of `IMAGE_FILE_HEADER`, `IMAGE_SYMBOL` and `IMAGE_AUX_SYMBOL`.
    fn rename_in_coff(&mut self) {
        const EXTERNAL: u8 = 2;
        const STATIC: u8 = 3;
        const SELECT_ANY: u8 = 2;
        // Sections whose symbols stay: 0 is for undefined ones, and the linker merges those that are added below.
        let mut kept = vec![[0, 0]];
        let mut symbol = self.word(8);
        let names = symbol + 18 * self.word(12);
        assert_eq!(names + self.word(names), self.0.len(), "the names are not last");
        while symbol < names {
            let section = [self.0[symbol + 12], self.0[symbol + 13]];
            let (class, extras) = (self.0[symbol + 16], usize::from(self.0[symbol + 17]));
            if class == STATIC && extras > 0 && self.0[symbol + 18 + 14] == SELECT_ANY {
                kept.push(section);
            }
            // A name of up to eight bytes lies in the symbol itself.
            let (old, limit) = match self.word(symbol) {
                0 => (names + self.word(symbol + 4), usize::MAX),
                _ => (symbol, 8),
            };
            if class == EXTERNAL
                && !kept.contains(&section)
                && let Some(name) = self.add_name(old, limit)
            {
                self.set_word(symbol, 0);
                self.set_word(symbol + 4, name - names);
            }
            symbol += 18 * (1 + extras);
        }
        self.set_word(names, self.0.len() - names);
    }

    /// Appends the new form of the name at `old`, and says where. A call of the header keeps its name.
    fn add_name(&mut self, old: usize, limit: usize) -> Option<usize> {
        let name = Vec::from_iter(self.0[old..].iter().copied().take(limit).take_while(|&byte| byte != 0));
        if name.starts_with(b"bcn_") || name.starts_with(b"_bcn_") {
            return None;
        }
        let new = self.0.len();
        self.0.extend([b"bcn.", &name[..], b"\0"].concat());
        Some(new)
    }

    fn word(&self, at: usize) -> usize {
        u32::from_le_bytes(self.0[at..at + 4].try_into().unwrap()) as usize
    }

    fn set_word(&mut self, at: usize, value: usize) {
        self.0[at..at + 4].copy_from_slice(&u32::try_from(value).unwrap().to_le_bytes());
    }
}
