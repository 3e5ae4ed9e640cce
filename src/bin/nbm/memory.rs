//! The default memory limit. Past it the system would kill the command, or another program, with no message.

use std::path::Path;

/// Known on Linux only.
pub fn available() -> Option<usize> {
    within(&|path| std::fs::read_to_string(path).ok())
}

/// The least of what the system has free and the limits of our control groups.
fn within(read: &dyn Fn(&Path) -> Option<String>) -> Option<usize> {
    let system = read(Path::new("/proc/meminfo")).and_then(|info| {
        let free = info.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
        Some(free.trim().strip_suffix(" kB")?.parse::<u64>().ok()?.saturating_mul(1024))
    });
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_else(|| "0::/".to_owned());
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // Slurm and systemd limit a parent of our group, and a container sees its own group as the root.
        let parents = Path::new(group.trim_start_matches('/')).ancestors();
        parents
            .filter_map(|group| read(&Path::new(root).join(group).join(file))?.trim().parse::<u64>().ok())
            .min()
    });
    limits.chain(system).min().map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, files: &[(&str, &str)]) -> Option<usize> {
        let system =
            [("/proc/meminfo", "MemFree: 1 kB\nMemAvailable:   1000 kB\n"), ("/proc/self/cgroup", groups)];
        within(&|path| {
            system.iter().chain(files).find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned())
        })
    }

    #[test]
    fn the_least_limit_of_any_enclosing_group_counts() {
        assert_eq!(limit("0::/\n", &[("/sys/fs/cgroup/memory.max", "max\n")]), Some(1_024_000));
        assert_eq!(limit("0::/\n", &[("/sys/fs/cgroup/memory.max", "500\n")]), Some(500));
        let slurm = [
            ("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("/sys/fs/cgroup/slurm/job_7/memory.max", "600\n"),
            ("/sys/fs/cgroup/slurm/job_8/memory.max", "1\n"),
            ("/sys/fs/cgroup/slurm/memory.max", "900\n"),
        ];
        assert_eq!(limit("0::/slurm/job_7/step_0\n", &slurm), Some(600));
        let first_version = [
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "700\n"),
        ];
        assert_eq!(limit("5:cpu:/other\n4:hugetlb,memory:/job\n0::/\n", &first_version), Some(700));
        assert_eq!(
            limit("4:memory:/docker/1f\n", &[("/sys/fs/cgroup/memory/memory.limit_in_bytes", "800")]),
            Some(800)
        );
    }
}
