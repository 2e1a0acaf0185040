//! When an entry gets its first code, better code, or code that fails less.

use std::time::Duration;

use ozvm_runtime::{EntryState, Site, Vm};

use crate::extent::Extent;
use crate::journal::Refusal;
use crate::origin::Origin;
use crate::policy::{Level, follows_call};
use crate::stats::Reason;
use crate::worker::Class;
use crate::{Jit, Plan};

/// How many visits pass between looks at whether a background thread is done.
const POLL_VISITS: u32 = 200;
/// How many visits of a small procedure pass before it asks again, if it came too early or found no
/// room. The hottest ask soonest, and so go first.
const DEFERRED_VISITS: u32 = 500;
/// The same for quick code, which runs several times as fast.
const DEFERRED_RUNS: u32 = 4000;
/// When the budget has been used up for this long, all code is dropped, so that what is hot now
/// takes the place of what once was.
const FULL_FOR: Duration = Duration::from_secs(5);

impl Jit {
    /// The countdown of an interpreted entry has run out. Returns how many visits may pass now.
    pub(crate) fn visit_interpreted(&mut self, vm: &mut Vm, site: &'static Site) -> u32 {
        let (entry, policy) = (site.entry(), self.settings.policy);
        if entry.state.get() == EntryState::Unvisited {
            entry.state.set(EntryState::Counting);
            if let Some(rest) = policy.threshold(site).checked_sub(2) {
                return rest;
            }
        }
        self.receive(vm, false);
        if entry.state.get() != EntryState::Counting || self.is_pending(site) {
            return POLL_VISITS;
        }
        if !self.settings.allows(site.proc) {
            self.refuse(site, Refusal::NotListed);
            return 0;
        }
        if policy.is_paced() && entry.weight.get() == 0 {
            let weight = Extent::of(site).weight();
            entry.weight.set(weight.try_into().unwrap_or(u16::MAX));
            if weight > 1 {
                return policy.threshold(site).saturating_mul(weight - 1);
            }
        }
        let is_submitted = self.try_to_compile(vm, site, Level::Quick, 0, false);
        self.wait_unless_paced(vm);
        match is_submitted {
            true => POLL_VISITS,
            false => DEFERRED_VISITS * u32::from(entry.weight.get().max(1)),
        }
    }

    /// Native code has used up its fuel or its patience.
    pub(crate) fn visit_native(&mut self, vm: &mut Vm, origin: &Origin) {
        let (site, complaint) = (origin.site, origin.complaint.take());
        let is_hot = origin.heat.get() <= 0 && origin.level == Level::Quick;
        let is_dominant = origin.is_dominant
            || !self.settings.policy.is_paced()
            || is_hot && origin.has_dominated();
        if is_hot {
            let runs = origin.fuel.replace(0) as u32;
            if !follows_call(site) {
                site.proc.entry.runs.update(|total| total.saturating_add(runs));
            }
        }
        self.receive(vm, false);
        let is_wanted = origin.is_current() && !origin.is_final.get() && !self.is_pending(site);
        let reserve = if is_hot { origin.reserve.take() } else { 0 };
        if is_wanted && is_hot && reserve == 0 {
            self.try_to_compile(vm, site, Level::Optimised, 0, is_dominant);
        } else if let Some((failing, reason)) = complaint.filter(|_| is_wanted)
            && self.try_to_compile(
                vm,
                site,
                origin.level,
                origin.generation.saturating_add(1),
                is_dominant,
            )
        {
            // A path that ran for the first time was no speculation.
            if reason != Reason::Unreached {
                site.entry().failed.update(|count| count.saturating_add(1));
            }
            self.journal.invalidated(site, failing, reason);
        }
        self.wait_unless_paced(vm);
        // Code that has been replaced stays without fuel, so that its running loops leave it.
        if is_hot && origin.is_current() {
            origin.wind(reserve.max(DEFERRED_RUNS * origin.extent.weight()));
        }
        if complaint.is_some() {
            origin.patience.set(POLL_VISITS);
        }
    }

    /// False if it has to wait.
    fn try_to_compile(
        &mut self,
        vm: &mut Vm,
        site: &'static Site,
        level: Level,
        generation: u8,
        is_dominant: bool,
    ) -> bool {
        if self.full_since.take_if(|since| since.elapsed() > FULL_FOR).is_some() {
            self.drop_all(vm, "the budget for native code was used up");
            return false;
        }
        if self.full_since.is_some() || self.unavailable.is_some() {
            self.hold_back(site);
            return false;
        }
        let is_paced = self.settings.policy.is_paced();
        self.pace.ran_quick_code(std::mem::take(&mut vm.handover.quick_work));
        if is_paced && !self.pace.allows_any() || !self.start(vm) {
            return false;
        }
        let extent = Extent::of(site);
        let class = extent.class(level);
        // Short jobs may overdraw, so that they go before the others while credit is scarce.
        let is_affordable = |this: &mut Jit| {
            !is_paced
                || class == Class::Short
                || this.pace.allows(this.pace.estimate(extent.cost(level)))
        };
        if !self.worker.as_ref().is_some_and(|w| w.has_room(class)) || !is_affordable(self) {
            return false;
        }
        self.submit(vm, Plan { site, level, extent, generation, is_dominant })
    }

    /// Where runs are to be repeatable, the program waits for the code that it has asked for.
    fn wait_unless_paced(&mut self, vm: &mut Vm) {
        if !self.settings.policy.is_paced() && !self.pending.is_empty() {
            self.receive(vm, true);
            vm.restart_slice();
        }
    }

    fn hold_back(&self, site: &Site) {
        match self.unavailable {
            Some(_) => self.refuse(site, Refusal::Unsupported),
            None => self.journal.refused(site, Refusal::OverBudget),
        }
    }
}
