//! Asking whether there is memory before taking it, since a failed allocation ends the process.

use std::fs::read_to_string;
use std::path::Path;

use super::{Error, fail};

/// Less is not worth a system call, and is covered by [`SLACK`].
const SMALL: usize = 1 << 20;

/// Room for the small allocations that come between two large ones. Freeing a trial of less would
/// make glibc keep such blocks from then on.
const SLACK: usize = 32 << 20;

/// Filling this much takes a hundred times as long as reading the system's limits.
const LARGE: usize = 64 << 20;

/// Fails if `bytes` more cannot be allocated, or could not be filled.
#[inline]
pub fn ensure(bytes: usize) -> Result<(), Error> {
    if bytes < SMALL || fits(bytes) { Ok(()) } else { Err(Error::OutOfMemory(bytes)) }
}

/// The same, for work inside [`Run::execute`](super::Run::execute), which returns the error.
#[inline]
pub fn claim(bytes: usize) {
    ensure(bytes).unwrap_or_else(|error| fail(error));
}

#[cold]
fn fits(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes.saturating_add(SLACK)).is_ok();
    // An allocation that is never used might be optimised away.
    drop(std::hint::black_box(trial));
    is_granted && (bytes < LARGE || headroom().is_none_or(|room| bytes as u64 <= room))
}

/// Linux grants memory that it does not have, and kills the process that fills it. This is what
/// the process could still fill if it were alone on the machine, or in its control group.
fn headroom() -> Option<u64> {
    let (machine, own) = (read_to_string("/proc/meminfo"), read_to_string("/proc/self/status"));
    let (machine, own) = (machine.ok()?, own.ok()?);
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let most = capacity(&machine, Path::new("/sys/fs/cgroup"), &groups)?;
    let held = bytes_in(&own, "RssAnon:")? + bytes_in(&own, "VmSwap:").unwrap_or(0);
    Some(most.saturating_sub(held))
}

/// The memory and swap of `machine`, within the lowest limits of `groups` and those above them.
///
/// Version 2 of control groups limits memory and swap apart. Version 1 limits memory, and their sum.
fn capacity(machine: &str, root: &Path, groups: &str) -> Option<u64> {
    let v1 = |file| settings(root, groups, "memory", file);
    let v2 = |file| settings(root, groups, "", file);
    let installed = bytes_in(machine, "MemTotal:")?;
    let memory = v1("memory.limit_in_bytes").chain(v2("memory.max")).fold(installed, u64::min);
    // A group with no swappiness is killed at its own limit, though the machine has swap.
    let swap = if memory < installed && v1("memory.swappiness").next() == Some(0) {
        0
    } else {
        v2("memory.swap.max").fold(bytes_in(machine, "SwapTotal:")?, u64::min)
    };
    Some(v1("memory.memsw.limit_in_bytes").fold(memory + swap, u64::min))
}

/// From the line `name 123 kB`.
fn bytes_in(text: &str, name: &str) -> Option<u64> {
    let value = text.lines().find_map(|line| line.strip_prefix(name))?;
    Some(value.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024)
}

/// The numbers in `file`, from the process's group upwards. In version 2, `controller` is empty.
fn settings(root: &Path, groups: &str, controller: &str, file: &str) -> impl Iterator<Item = u64> {
    let own = groups.lines().find_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        controllers.split(',').any(|name| name == controller).then_some(Path::new(group))
    });
    own.into_iter().flat_map(Path::ancestors).filter_map(move |group| {
        read_to_string(root.join(controller).join(group).join(file)).ok()?.trim().parse().ok()
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// On a machine with 4096 bytes of memory and 2048 of swap.
    fn capacities<const N: usize>(test: &str, files: &[(&str, &str)], of: [&str; N]) -> [u64; N] {
        let root = std::env::temp_dir().join(format!("tbfc-{test}-{}", std::process::id()));
        for (file, value) in files {
            fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            fs::write(root.join(file), format!("{value}\n")).unwrap();
        }
        let machine = "MemTotal:    4 kB\nSwapTotal:   2 kB\n";
        let found = of.map(|groups| capacity(machine, &root, groups).unwrap());
        fs::remove_dir_all(root).unwrap();
        found
    }

    #[test]
    fn version_2_limits_memory_and_swap_apart() {
        let files = [
            ("jobs/memory.max", "500"),
            ("jobs/memory.swap.max", "100"),
            ("jobs/7/memory.max", "max"),
            ("jobs/7/memory.swap.max", "max"),
            ("jobs/8/memory.swap.max", "0"),
            ("roomy/memory.max", "300"),
            ("roomy/memory.swap.max", "9000"),
            ("unswapped/memory.swap.max", "0"),
        ];
        let groups =
            ["0::/jobs/7\n", "0::/jobs/8\n", "0::/roomy\n", "0::/unswapped\n", "0::/\n", ""];
        assert_eq!(capacities("v2", &files, groups), [600, 500, 300 + 2048, 4096, 6144, 6144]);
    }

    #[test]
    fn version_1_limits_memory_and_the_sum() {
        let files = [
            ("memory/memory.limit_in_bytes", "900"),
            ("memory/memory.memsw.limit_in_bytes", "9223372036854771712"),
            ("memory/jobs/memory.memsw.limit_in_bytes", "1000"),
            ("memory/jobs/7/memory.memsw.limit_in_bytes", "1500"),
        ];
        let groups = ["1:cpu:/jobs\n4:memory:/unseen\n0::/\n", "4:hugetlb,memory:/jobs/7\n"];
        assert_eq!(capacities("v1", &files, groups), [900 + 2048, 1000]);
    }

    #[test]
    fn a_limited_group_with_no_swappiness_has_no_swap() {
        let files = [
            ("memory/memory.swappiness", "0"),
            ("memory/jobs/memory.limit_in_bytes", "900"),
            ("memory/jobs/7/memory.swappiness", "0"),
            ("memory/jobs/8/memory.swappiness", "60"),
        ];
        let groups = ["4:memory:/jobs/7\n", "4:memory:/jobs/8\n", "4:memory:/\n"];
        assert_eq!(capacities("swappiness", &files, groups), [900, 900 + 2048, 6144]);
    }
}
