//! Clocks, in nanoseconds, and the time zone.

use std::time::{Duration, SystemTime};

use crate::heap::Allocator;
use crate::{Value, Vm, sym};

builtins! {
    "clock.now"(vm) { Ok(nanoseconds(vm, SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())) }
    "clock.elapsed"(vm) { Ok(nanoseconds(vm, vm.started.elapsed())) }
    "clock.processor"(vm) {
        let [user, system] = processor_times();
        let times = [user, system, vm.gc_stats().total_pause].map(|time| nanoseconds(vm, time));
        vm.tuple(sym::TUPLE, &times)
    }
    // At so many seconds since 1970: the seconds that local time is ahead, whether it is summer
    // time, and the zone's name.
    "clock.zone"(vm, seconds) {
        let zone = local_zone(vm.expect_clamped(seconds)?);
        let (ahead, is_summer, name) = zone.ok_or_else(|| vm.raise(sym::OVERFLOW))?;
        let fields = [Value::int(ahead), Value::bool(is_summer), vm.string(&name)];
        vm.tuple(sym::TUPLE, &fields)
    }
}

fn nanoseconds(vm: &mut Vm, time: Duration) -> Value {
    vm.heap.double_word(time.as_nanos() as i128)
}

/// What the process has spent in its own code, and in the system's.
pub(super) fn processor_times() -> [Duration; 2] {
    // SAFETY: all zeros are a valid `rusage`, and the pointer outlives the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime]
        .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000))
}

fn local_zone(seconds: i64) -> Option<(i64, bool, Vec<u8>)> {
    // SAFETY: all zeros are a valid `tm`, both pointers outlive the call, and a zone's name that
    // is not null is a string of the C library's.
    unsafe {
        let mut tm: libc::tm = std::mem::zeroed();
        if libc::localtime_r(&seconds, &mut tm).is_null() || tm.tm_zone.is_null() {
            return None;
        }
        let name = std::ffi::CStr::from_ptr(tm.tm_zone).to_bytes().to_vec();
        Some((tm.tm_gmtoff, tm.tm_isdst > 0, name))
    }
}
