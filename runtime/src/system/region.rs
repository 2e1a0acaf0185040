//! A range of address space whose pages the system supplies when they are first written.

use std::ops::Range;

/// Every boundary inside a region is a multiple of this, which any page size divides.
pub const GRAIN_BYTES: usize = 2 << 20;

pub struct Region {
    mapping: *mut libc::c_void,
    mapped_bytes: usize,
}

impl Region {
    pub fn reserve(bytes: usize) -> Option<Region> {
        let mapped_bytes = bytes.checked_add(GRAIN_BYTES)?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping at an address of the system's choice aliases nothing.
        let mapping =
            unsafe { libc::mmap(std::ptr::null_mut(), mapped_bytes, access, flags, -1, 0) };
        (mapping != libc::MAP_FAILED).then(|| Region { mapping, mapped_bytes })
    }

    pub fn start(&self) -> usize {
        (self.mapping as usize).next_multiple_of(GRAIN_BYTES)
    }

    /// Asks for huge pages, which make first writes several times cheaper.
    pub fn prefer_huge_pages(&self, _range: Range<usize>) {
        #[cfg(target_os = "linux")]
        self.advise(_range, libc::MADV_HUGEPAGE);
    }

    /// Gives the pages of a range that holds nothing back to the system.
    pub fn release(&self, range: Range<usize>) {
        self.advise(range, libc::MADV_DONTNEED);
    }

    fn advise(&self, range: Range<usize>, advice: libc::c_int) {
        if !range.is_empty() {
            let mapping = self.mapping as usize;
            assert!(mapping <= range.start && range.end <= mapping + self.mapped_bytes);
            // SAFETY: the range is inside the mapping, which stays readable and writable.
            unsafe { libc::madvise(range.start as *mut _, range.len(), advice) };
        }
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `reserve` made, and the heap in it is gone.
        unsafe { libc::munmap(self.mapping, self.mapped_bytes) };
    }
}

/// Gives a range its pages, as writing would, where the system can.
pub fn supply_pages(_range: Range<usize>) {
    #[cfg(target_os = "linux")]
    // SAFETY: this advice changes no byte, whatever is mapped there.
    unsafe {
        libc::madvise(_range.start as *mut _, _range.len(), libc::MADV_POPULATE_WRITE);
    }
}

/// Asks the processor to bring memory into its cache, where Rust has a way to say so.
#[inline(always)]
pub fn prefetch(_address: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: this is only a hint, which no address makes fail.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address as *const i8);
    }
}

/// The memory of this machine, or of the container if that has less.
pub fn system_memory_bytes() -> usize {
    // SAFETY: `sysconf` only reads settings.
    let (pages, page_bytes) =
        unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    let physical = usize::try_from(pages.saturating_mul(page_bytes)).unwrap_or(0).max(1 << 30);
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    container.and_then(|text| text.trim().parse().ok()).map_or(physical, |max| physical.min(max))
}

/// What the whole process has in memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct MemoryUse {
    /// Zero where the system does not tell.
    pub resident_bytes: usize,
    pub peak_bytes: usize,
}

impl MemoryUse {
    pub fn of_process() -> MemoryUse {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let field = |name: &str| {
            let line = status.lines().find_map(|line| line.strip_prefix(name))?;
            Some(line.split_whitespace().next()?.parse::<usize>().ok()? << 10)
        };
        // On Linux this would include what the parent had when it started the process.
        let high_water = || {
            // SAFETY: all zeroes are a valid `rusage`, and the call only fills it.
            let usage = unsafe {
                let mut usage: libc::rusage = std::mem::zeroed();
                libc::getrusage(libc::RUSAGE_SELF, &mut usage);
                usage
            };
            (usage.ru_maxrss as usize) << if cfg!(target_os = "macos") { 0 } else { 10 }
        };
        let peak_bytes = field("VmHWM:").unwrap_or_else(high_water);
        MemoryUse { resident_bytes: field("VmRSS:").unwrap_or(0), peak_bytes }
    }
}

/// Makes the C library give the pages of freed memory back to the system.
pub fn trim_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this only tidies the allocator's free lists, under their locks.
    unsafe {
        libc::malloc_trim(0);
    }
}
