//! Browsing without a window: a value is printed, and again whenever the program is idle and the
//! text has changed.

use crate::heap::Collector;
use crate::show::{Format, Printed};
use crate::{Stop, Transient, Value, Vm};

/// A browsed value that has unbound parts.
struct Watch {
    value: Value,
    text: String,
    /// Each variable with its attribute. While none of them changes, neither does the text.
    unbound: Vec<[Value; 2]>,
}

impl Watch {
    fn new(value: Value, Printed { text, unbound }: Printed) -> Watch {
        let entry = |variable: Transient| [variable.value(), variable.attribute()];
        Watch { value, text, unbound: unbound.into_iter().map(entry).collect() }
    }

    fn is_stale(&self) -> bool {
        self.unbound.iter().any(|&[variable, attribute]| {
            variable.follow().as_transient().is_none_or(|now| now.attribute() != attribute)
        })
    }
}

#[derive(Default)]
pub(crate) struct Browser {
    /// In the order in which they were browsed.
    watches: Vec<Watch>,
    /// So many of the first ones have not changed since the last collection.
    old: usize,
    pub quotes_strings: bool,
}

impl Browser {
    fn format(&self) -> Format {
        Format { quotes_strings: self.quotes_strings, ..Format::FULL }
    }

    pub fn is_watching(&self) -> bool {
        !self.watches.is_empty()
    }

    pub fn forget(&mut self) {
        self.watches.clear();
        self.old = 0;
    }

    pub fn visit_roots(&mut self, collector: &mut Collector) {
        let old = std::mem::replace(&mut self.old, self.watches.len());
        for watch in &mut self.watches[if collector.is_major() { 0 } else { old }..] {
            collector.root(&mut watch.value);
            watch.unbound.as_flattened_mut().iter_mut().for_each(|word| collector.root(word));
        }
    }
}

impl Vm {
    pub(crate) fn browse(&mut self, value: Value) -> Result<(), Stop> {
        let printed = self.print_oz(value, self.browser.format())?;
        self.print_line(&printed.text)?;
        // What a space has bound cannot be seen from the top level.
        if self.at_top_level() && !printed.unbound.is_empty() {
            self.browser.watches.push(Watch::new(value, printed));
        }
        Ok(())
    }

    /// Prints the browsed values whose text has changed.
    pub fn refresh_browser(&mut self) -> Result<(), Stop> {
        let first = self.browser.watches.iter().position(Watch::is_stale);
        let Some(first) = first.filter(|_| self.at_top_level()) else { return Ok(()) };
        self.browser.old = self.browser.old.min(first);
        for mut watch in self.browser.watches.split_off(first) {
            if watch.is_stale() {
                let printed = self.print_oz(watch.value, self.browser.format())?;
                if printed.text != watch.text {
                    self.print_line(&printed.text)?;
                }
                watch = Watch::new(watch.value, printed);
            }
            if !watch.unbound.is_empty() {
                self.browser.watches.push(watch);
            }
        }
        Ok(())
    }

    /// Forgets the browsed values, once they are up to date.
    pub(crate) fn close_browser(&mut self) -> Result<(), Stop> {
        self.expect_top_level("io")?;
        self.refresh_browser()?;
        self.browser.forget();
        Ok(())
    }
}
