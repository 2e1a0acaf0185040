//! The memory that native code runs from: one range of addresses, as large as the budget.
//!
//! No page is ever writable and executable at once. Only the program's own thread runs the code,
//! and it is also the one that writes it, so code of several procedures can share a page.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

/// What both architectures ask of a function and its constants. With more, small procedures would
/// all lie alike in their cache lines, and branch predictors would mistake them for each other.
const ALIGNMENT: usize = 16;

/// Changing what pages allow is slow, so this much is made writable for the pieces that may follow.
const WINDOW_BYTES: usize = 32 << 10;

/// A large program runs through more pages of code than the processor keeps track of. So beyond its
/// first bytes the space has huge pages, and changes what they allow only as a whole.
const SMALL_PAGES_BYTES: usize = 192 << 10;
const HUGE_PAGE_BYTES: usize = 2 << 20;

pub struct CodeSpace {
    addresses: Range<usize>,
    huge_from: usize,
    page_bytes: usize,
    /// The length of each free range, by its start. No two of them touch.
    free: BTreeMap<usize, usize>,
    used_bytes: usize,
    /// The pages that are writable just now, and the pieces that have been opened on them.
    writable: Option<Range<usize>>,
    opened: Vec<Range<usize>>,
}

impl CodeSpace {
    pub const ALIGNMENT: usize = ALIGNMENT;

    pub fn new(bytes: usize) -> io::Result<CodeSpace> {
        // SAFETY: `sysconf` only reads a setting.
        let page_bytes = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        let mapped_bytes = (bytes + 2 * HUGE_PAGE_BYTES).next_multiple_of(page_bytes);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | host::FLAGS;
        // SAFETY: a new anonymous mapping at an address of the system's choice aliases nothing.
        let start =
            unsafe { libc::mmap(std::ptr::null_mut(), mapped_bytes, host::ACCESS, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let addresses = start as usize..start as usize + mapped_bytes;
        let huge_from = (addresses.start + SMALL_PAGES_BYTES).next_multiple_of(HUGE_PAGE_BYTES);
        let free = [(huge_from - SMALL_PAGES_BYTES, bytes / ALIGNMENT * ALIGNMENT)].into();
        #[cfg(target_os = "linux")]
        // SAFETY: the range is inside the mapping, and the advice changes nothing that it holds.
        unsafe {
            libc::madvise(huge_from as *mut _, addresses.end - huge_from, libc::MADV_HUGEPAGE)
        };
        let (used_bytes, writable, opened) = Default::default();
        Ok(CodeSpace { addresses, huge_from, page_bytes, free, used_bytes, writable, opened })
    }

    /// The size of the page at an address.
    fn page_at(&self, address: usize) -> usize {
        if address < self.huge_from { self.page_bytes } else { HUGE_PAGE_BYTES }
    }

    fn page_start(&self, address: usize) -> usize {
        address / self.page_at(address) * self.page_at(address)
    }

    fn page_end(&self, address: usize) -> usize {
        address.next_multiple_of(self.page_at(address)).min(self.addresses.end)
    }

    pub fn addresses(&self) -> Range<usize> {
        self.addresses.clone()
    }

    pub fn used_bytes(&self) -> usize {
        self.used_bytes
    }

    /// Room for so many bytes, or `None` if there is none. It is writable, and no code may run
    /// until the space has been sealed.
    pub fn open(&mut self, bytes: usize) -> io::Result<Option<Range<usize>>> {
        let bytes = bytes.next_multiple_of(ALIGNMENT);
        let Some((&start, &room)) = self.free.iter().find(|&(_, &room)| room >= bytes) else {
            return Ok(None);
        };
        self.free.remove(&start);
        if room > bytes {
            self.free.insert(start + bytes, room - bytes);
        }
        self.used_bytes += bytes;
        let piece = start..start + bytes;
        if !self.writable.as_ref().is_some_and(|w| w.start <= piece.start && piece.end <= w.end) {
            self.seal()?;
            let pages = self.page_start(start)..self.page_end(piece.end + WINDOW_BYTES);
            // SAFETY: the pages are inside the mapping, and only this thread runs their code.
            unsafe { host::make_writable(&pages)? };
            self.writable = Some(pages);
        }
        self.opened.push(piece.clone());
        Ok(Some(piece))
    }

    /// Makes all code ready to run.
    pub fn seal(&mut self) -> io::Result<()> {
        let Some(pages) = self.writable.take() else { return Ok(()) };
        // SAFETY: the pages are inside the mapping, and the code of each piece has been written.
        unsafe {
            host::make_executable(&pages)?;
            self.opened.drain(..).for_each(|piece| host::flush_instructions(piece));
        }
        Ok(())
    }

    /// Takes back what `open` gave, and returns its whole pages to the system.
    pub fn remove(&mut self, code: Range<usize>) {
        self.used_bytes -= code.len();
        let end = code.end + self.free.remove(&code.end).unwrap_or(0);
        let before = self.free.range(..code.start).next_back();
        let start =
            before.filter(|&(at, room)| at + room == code.start).map_or(code.start, |b| *b.0);
        self.free.insert(start, end - start);

        let first = self.page_end(start).max(self.page_start(code.start));
        let last = self.page_start(end).min(self.page_end(code.end));
        if first < last {
            // SAFETY: the pages are inside the mapping and hold no code.
            unsafe { libc::madvise(first as *mut _, last - first, libc::MADV_DONTNEED) };
        }
    }
}

impl Drop for CodeSpace {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and its code does not run again.
        unsafe { libc::munmap(self.addresses.start as *mut _, self.addresses.len()) };
    }
}

/// Apple Silicon wants one mapping for a JIT, which each thread sees as either writable or
/// executable.
#[cfg(all(target_os = "macos", target_arch = "aarch64"))]
mod host {
    use std::io;
    use std::ops::Range;

    pub const FLAGS: i32 = libc::MAP_JIT;
    pub const ACCESS: i32 = libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC;

    unsafe extern "C" {
        fn pthread_jit_write_protect_np(enabled: libc::c_int);
        fn sys_icache_invalidate(start: *mut libc::c_void, bytes: usize);
    }

    pub unsafe fn make_writable(_: &Range<usize>) -> io::Result<()> {
        // SAFETY: the caller runs no native code until it has made it executable again.
        unsafe { pthread_jit_write_protect_np(0) };
        Ok(())
    }

    pub unsafe fn make_executable(_: &Range<usize>) -> io::Result<()> {
        // SAFETY: the caller has finished writing.
        unsafe { pthread_jit_write_protect_np(1) };
        Ok(())
    }

    pub unsafe fn flush_instructions(code: Range<usize>) {
        // SAFETY: the caller passes mapped memory.
        unsafe { sys_icache_invalidate(code.start as *mut _, code.len()) };
    }
}

#[cfg(not(all(target_os = "macos", target_arch = "aarch64")))]
mod host {
    use std::io;
    use std::ops::Range;

    pub const FLAGS: i32 = libc::MAP_NORESERVE;
    pub const ACCESS: i32 = libc::PROT_NONE;

    unsafe fn protect(pages: &Range<usize>, access: i32) -> io::Result<()> {
        // SAFETY: the caller owns the pages, and uses them only as `access` allows.
        match unsafe { libc::mprotect(pages.start as *mut _, pages.len(), access) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }

    pub unsafe fn make_writable(pages: &Range<usize>) -> io::Result<()> {
        // SAFETY: the caller runs no code of these pages until it has made them executable again.
        unsafe { protect(pages, libc::PROT_READ | libc::PROT_WRITE) }
    }

    pub unsafe fn make_executable(pages: &Range<usize>) -> io::Result<()> {
        // SAFETY: the caller has finished writing.
        unsafe { protect(pages, libc::PROT_READ | libc::PROT_EXEC) }
    }

    #[cfg(target_arch = "aarch64")]
    pub unsafe fn flush_instructions(code: Range<usize>) {
        unsafe extern "C" {
            fn __clear_cache(start: *mut libc::c_char, end: *mut libc::c_char);
        }
        // SAFETY: the caller passes mapped memory.
        unsafe { __clear_cache(code.start as *mut _, code.end as *mut _) };
    }

    /// The caches of x86-64 are coherent.
    #[cfg(not(target_arch = "aarch64"))]
    pub unsafe fn flush_instructions(_: Range<usize>) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn freed_neighbours_make_room_for_larger_code() {
        let mut space = CodeSpace::new(4 * ALIGNMENT).unwrap();
        let pieces: Vec<_> = (0..4).map(|_| space.open(10).unwrap().unwrap()).collect();
        assert_eq!(space.open(1).unwrap(), None);
        for index in [0, 2, 1] {
            assert_eq!(space.open(3 * ALIGNMENT).unwrap(), None);
            space.remove(pieces[index].clone());
        }
        assert_eq!(space.used_bytes(), ALIGNMENT);
        let large = space.open(3 * ALIGNMENT).unwrap();
        assert_eq!(large, Some(pieces[0].start..pieces[3].start));
    }
}
