//! Finds the name that was probably meant, for the messages of the compiler and of the runtime.

/// Longer names get no suggestion, which bounds the time to look for one.
const MAX_LENGTH: usize = 64;

/// The known name that is fewest typing errors away, if any is near.
pub fn closest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > MAX_LENGTH {
        return None;
    }
    let tolerance = name.len() / 3;
    known
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (distance(name.as_bytes(), candidate.as_bytes()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The number of insertions, deletions, replacements and swaps of neighbours, ignoring case.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let same = |i: usize, j: usize| a[i].eq_ignore_ascii_case(&b[j]);
    let width = b.len() + 1;
    let mut costs = vec![0; (a.len() + 1) * width];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            let before = |di: usize, dj: usize| costs[(i - di) * width + j - dj];
            costs[i * width + j] = if i == 0 || j == 0 {
                i + j
            } else if same(i - 1, j - 1) {
                before(1, 1)
            } else {
                let swapped = i > 1 && j > 1 && same(i - 1, j - 2) && same(i - 2, j - 1);
                let edit = before(1, 0).min(before(0, 1)).min(before(1, 1));
                1 + if swapped { edit.min(before(2, 2)) } else { edit }
            };
        }
    }
    costs[costs.len() - 1]
}
