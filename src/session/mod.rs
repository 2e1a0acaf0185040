//! Running source piece by piece in one machine.
