//! What the global constraints mean, on plain numbers.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::minizinc::evaluate::rule::global::Answer;

pub(super) fn count(items: &[i64], value: i64) -> i64 {
    items.iter().filter(|&&item| item == value).count() as i64
}

/// How often each of `values` occurs.
pub(super) fn counts(items: &[i64], values: &[i64]) -> Answer {
    let mut counts = FxHashMap::<i64, i128>::default();
    for &item in items {
        *counts.entry(item).or_default() += 1;
    }
    let count = |value| counts.get(value).copied().unwrap_or(0);
    Answer::Gives(values.iter().map(count).collect())
}

pub(super) fn distinct(items: &[i64]) -> Answer {
    Answer::Gives(vec![FxHashSet::from_iter(items).len() as i128])
}

pub(super) fn cardinalities(items: &[i64], cover: &[i64], is_closed: bool) -> Answer {
    let covered = FxHashSet::from_iter(cover);
    if covered.len() < cover.len() {
        Answer::Disputed
    } else if is_closed && items.iter().any(|item| !covered.contains(item)) {
        Answer::Fails
    } else {
        counts(items, cover)
    }
}

/// `arrays` are the items, the values, and the least and the greatest count of each value.
pub(super) fn cardinalities_within(arrays: &[Vec<i64>], is_closed: bool) -> Answer {
    match cardinalities(&arrays[0], &arrays[1], is_closed) {
        Answer::Gives(counts) => {
            let mut counts = counts.into_iter().enumerate();
            let is_within = |(at, count): (usize, i128)| {
                (arrays[2][at]..=arrays[3][at]).contains(&(count as i64))
            };
            counts.all(is_within).into()
        }
        other => other,
    }
}

pub(super) fn sorted(items: &[i64]) -> Answer {
    let mut sorted = Vec::from_iter(items.iter().copied().map(i128::from));
    sorted.sort_unstable();
    Answer::Gives(sorted)
}

/// Whether the second value comes only after the first has come.
pub(super) fn precedes(items: &[i64], pair: [i64; 2]) -> Answer {
    if pair[0] == pair[1] {
        return Answer::Disputed;
    }
    (items.iter().find(|item| pair.contains(item)) != Some(&pair[1])).into()
}

/// Whether each number above 1 comes only after the one below it has come.
pub(super) fn climbs(items: &[i64]) -> Answer {
    let climb = |top: i64, &item: &i64| (item <= top + 1).then_some(top.max(item));
    items.iter().try_fold(0, climb).is_some().into()
}

/// The first index of the greatest item, or of the least.
pub(super) fn extreme_index(items: &[i64], first: i64, is_greatest: bool) -> Answer {
    let found = match is_greatest {
        true => (0..items.len()).min_by_key(|&at| Reverse(items[at])),
        false => (0..items.len()).min_by_key(|&at| items[at]),
    };
    found.map_or(Answer::Fails, |at| {
        Answer::Gives(vec![i128::from(first) + at as i128])
    })
}

/// The inverse of a permutation. Libraries differ on which of `firsts` belongs to which array, but
/// the least value of a permutation tells.
pub(super) fn inverse(items: &[i64], firsts: [i64; 2]) -> Answer {
    let Some(&least) = items.iter().min() else {
        return true.into();
    };
    let Some(which) = firsts.iter().position(|&first| first == least) else {
        return Answer::Fails;
    };
    let mut inverse = vec![None; items.len()];
    for (at, &item) in items.iter().enumerate() {
        if let Some(place) = position(item, least, items.len()) {
            inverse[place] = Some(i128::from(firsts[1 - which]) + at as i128);
        }
    }
    let inverse: Option<Vec<i128>> = inverse.into_iter().collect();
    inverse.map_or(Answer::Fails, Answer::Gives)
}

/// Where `index` is in an array of `length` items that starts at `first`.
fn position(index: i64, first: i64, length: usize) -> Option<usize> {
    let position = usize::try_from(index.checked_sub(first)?).ok()?;
    (position < length).then_some(position)
}

/// `needs`, with none for an absent task.
pub(super) fn where_present(needs: &[i64], present: &[i64]) -> Vec<i64> {
    let pairs = needs.iter().zip(present);
    pairs
        .map(|(&need, &is)| if is == 1 { need } else { 0 })
        .collect()
}

pub(super) fn cumulative(starts: &[i64], lengths: &[i64], needs: &[i64], limit: i64) -> Answer {
    if lengths
        .iter()
        .chain(needs)
        .chain([&limit])
        .any(|&it| it < 0)
    {
        return Answer::Disputed;
    }
    let mut changes = Vec::new();
    for task in 0..starts.len() {
        let (start, need) = (i128::from(starts[task]), i128::from(needs[task]));
        changes.extend([(start, need), (start + i128::from(lengths[task]), -need)]);
    }
    // At one time, what ends comes before what starts.
    changes.sort_unstable();
    let add = |used: i128, change: &(i128, i128)| {
        Some(used + change.1).filter(|&used| used <= limit.into())
    };
    changes.iter().try_fold(0, add).is_some().into()
}

/// Whether no two boxes overlap. Each axis has their starts and their sizes.
pub(super) fn apart(axes: &[(&[i64], &[i64])], is_present: impl Fn(usize) -> bool) -> Answer {
    let ends_before = |(starts, sizes): (&[i64], &[i64]), a: usize, b: usize| {
        starts[a].saturating_add(sizes[a]) <= starts[b]
    };
    let is_flat = |at: usize| axes.iter().any(|axis| axis.1[at] <= 0);
    let mut boxes = Vec::from_iter((0..axes[0].0.len()).filter(|&at| is_present(at)));
    boxes.sort_by_key(|&at| axes[0].0[at]);
    let mut answer = true.into();
    for (rank, &a) in boxes.iter().enumerate() {
        let later = boxes[rank + 1..].iter();
        for &b in later.take_while(|&&b| !ends_before(axes[0], a, b)) {
            let mut axes = axes.iter();
            if axes.any(|&axis| ends_before(axis, a, b) || ends_before(axis, b, a)) {
                continue;
            } else if !is_flat(a) && !is_flat(b) {
                return Answer::Fails;
            }
            answer = Answer::Disputed;
        }
    }
    answer
}

/// The load of each of `count` bins, whose numbers start at `first`.
pub(super) fn loads(bins: &[i64], weights: &[i64], first: i64, count: usize) -> Answer {
    let mut loads = vec![0; count];
    for (&bin, &weight) in bins.iter().zip(weights) {
        match position(bin, first, count) {
            Some(bin) => loads[bin] += i128::from(weight),
            None => return Answer::Fails,
        }
    }
    Answer::Gives(loads)
}

/// Whether the successors form one circuit. Unless it has to be whole, a node may stay out of it by
/// being its own successor.
pub(super) fn circuit(next: &[i64], first: i64, is_whole: bool) -> Answer {
    let next = next.iter().map(|&node| position(node, first, next.len()));
    let Some(next) = next.collect::<Option<Vec<usize>>>() else {
        return Answer::Fails;
    };
    if is_whole && next.len() == 1 {
        return Answer::Disputed;
    }
    let members = Vec::from_iter((0..next.len()).filter(|&node| is_whole || next[node] != node));
    let Some(&start) = members.first() else {
        return true.into();
    };
    let path = std::iter::successors(Some(next[start]), |&node| Some(next[node]));
    let back = path.take(members.len()).position(|node| node == start);
    (back == Some(members.len() - 1)).into()
}

/// The state that an automaton is in after `word`. States and symbols count from 1.
pub(super) fn walk(word: &[i64], moves: &[i64], symbols: i64, start: i64) -> Option<i64> {
    let symbols = usize::try_from(symbols).ok()?;
    word.iter().try_fold(start, |state, &symbol| {
        let row = position(state, 1, moves.len().checked_div(symbols)?)?;
        Some(moves[row * symbols + position(symbol, 1, symbols)?]).filter(|&state| state > 0)
    })
}
