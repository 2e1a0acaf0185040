//! All that is assumed of the host: its threads, its clock and its address space.

pub(crate) mod background;
pub(crate) mod interrupt;
pub(crate) mod region;
