//! A profile as a report for people.

use std::fmt::{self, Display, Formatter};

use ozvm_jit::Reason;

use super::{Exit, Kind, Procedure, Profile};

const PROCEDURES_SHOWN: usize = 20;
const BUILTINS_SHOWN: usize = 6;
const EXITS_SHOWN: usize = 4;
/// From this share of the samples on, a procedure is hot.
const HOT: f64 = 0.02;
/// With fewer samples, a share can be ten points off.
const FEW_SAMPLES: u64 = 100;

/// Names come from the program, and must not steer a terminal or break a line.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

fn plural(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Profile {
    fn percent(&self, samples: u64) -> String {
        format!("{:.1}%", 100.0 * self.share(samples))
    }

    fn write_summary(&self, f: &mut Formatter) -> fmt::Result {
        let (seconds, samples) = (self.time.as_secs_f64(), self.samples.sum());
        let until = if self.was_interrupted { ", until it was interrupted" } else { "" };
        let (program, counted) = (printable(&self.program), plural(samples, "sample"));
        writeln!(f, "Profile of {program}: {seconds:.3} s, {counted}{until}")?;
        let share = |kind: Kind| format!("{} {}", kind.name(), self.percent(self.samples.of(kind)));
        writeln!(f, "{}", Kind::ALL.map(share).join(", "))?;
        let quick = self.procedures.iter().map(|procedure| procedure.quick).sum();
        if quick > 0 {
            writeln!(
                f,
                "Quick code, which is not optimised yet, ran for {}.",
                self.percent(quick)
            )?;
        }
        if samples < FEW_SAMPLES {
            writeln!(f, "That is too short a run for these shares to be reliable.")?;
        }
        Ok(())
    }

    fn write_table(&self, f: &mut Formatter) -> fmt::Result {
        let mut row = |cells: [&str; 9]| {
            let [own, own_ms, total, total_ms, builtins, gc, quick, tier, name] = cells;
            write!(f, "{own:>6} {own_ms:>8} {total:>7} {total_ms:>8} ")?;
            writeln!(f, "{builtins:>9} {gc:>6} {quick:>6}  {tier:<12} {name}")
        };
        row(["self", "ms", "total", "ms", "builtins", "gc", "quick", "tier", "procedure"])?;
        for procedure in self.procedures.iter().take(PROCEDURES_SHOWN) {
            let Procedure { name, file, line, samples, total, .. } = procedure;
            row([
                &self.percent(procedure.own()),
                &format!("{:.0}", self.milliseconds(procedure.own())),
                &self.percent(*total),
                &format!("{:.0}", self.milliseconds(*total)),
                &self.percent(samples.of(Kind::Builtins)),
                &self.percent(samples.of(Kind::Collection)),
                &self.percent(procedure.quick),
                procedure.tier().unwrap_or("-"),
                &printable(&format!("{name} ({file}:{line})")),
            ])?;
        }
        match self.procedures.len().saturating_sub(PROCEDURES_SHOWN) {
            0 => Ok(()),
            more => writeln!(f, "and {more} more; --json lists them all"),
        }
    }

    fn write_notes(&self, f: &mut Formatter, procedure: &Procedure) -> fmt::Result {
        // The table's column for the collector says all there is to say about a few safepoints.
        let is_news =
            |exit: &&Exit| exit.reason != Reason::Safepoint || procedure.tier() != Some("native");
        let exits: Vec<_> = procedure.exits.iter().filter(is_news).take(EXITS_SHOWN).collect();
        if procedure.why_interpreted.is_none() && exits.is_empty() {
            return Ok(());
        }
        let Procedure { name, file, line, .. } = procedure;
        writeln!(f, "\n{}", printable(&format!("{name} ({file}:{line})")))?;
        if let Some(why) = &procedure.why_interpreted {
            let share = 100 - 100 * procedure.native / procedure.own().max(1);
            writeln!(f, "  interpreted for {share}% of its time: {why}")?;
        }
        for Exit { reason, position, count, invalidations } in exits {
            let (times, position) = (plural(*count, "time"), printable(position));
            write!(f, "  left native code {times} at {position}: {}", reason.meaning())?;
            if *invalidations > 0 {
                write!(f, " ({})", plural(*invalidations, "invalidation"))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Display for Profile {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.write_summary(f)?;
        if !self.procedures.is_empty() {
            writeln!(f)?;
            self.write_table(f)?;
        }
        if !self.builtins.is_empty() {
            let share =
                |(name, samples): &(String, u64)| format!("{name} {}", self.percent(*samples));
            let shares: Vec<_> = self.builtins.iter().take(BUILTINS_SHOWN).map(share).collect();
            writeln!(f, "\nBuiltins: {}", shares.join(", "))?;
        }
        let mut hot = self.procedures.iter().filter(|procedure| self.share(procedure.own()) >= HOT);
        hot.try_for_each(|procedure| self.write_notes(f, procedure))
    }
}
