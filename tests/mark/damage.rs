//! The slips that students make, one to a listing.

use fastrand::Rng;

use crate::fragments::INTEGERS;

/// A word may be mistaken for any other of its group.
const GROUPS: [&[&str]; 6] = [
    &["+", "-", "*", "/", "%"],
    &["<", "<=", ">", ">=", "==", "!="],
    &["j<", "j<=", "j>", "j>=", "j==", "j!="],
    &["if", "ifFalse"],
    &INTEGERS,
    &["0", "1", "2", "3", "4", "5", "10", "100", "73419", "73420"],
];

/// Changes one word, swaps two operands, or drops one line but for its label.
pub fn damage(listing: &str, random: &mut Rng) -> String {
    loop {
        let mut lines: Vec<Vec<&str>> =
            listing.lines().map(|line| line.split_whitespace().collect()).collect();
        let like = |first: char| {
            Vec::from_iter(
                lines.concat().into_iter().filter(|it| it.starts_with(first) && !it.ends_with(':')),
            )
        };
        let (labels, temporaries) = (like('L'), like('t'));
        let before = lines.clone();
        let at = random.usize(..lines.len());
        let (line, start) =
            (&mut lines[at], before[at].iter().take_while(|it| it.ends_with(':')).count());
        let Some(word) = random.choice(start..line.len()) else { continue };
        match random.u8(..8) {
            0 => line.truncate(start),
            1 if word + 2 < line.len() && GROUPS[..2].concat().contains(&line[word + 1]) => {
                line.swap(word, word + 2)
            }
            _ => {
                let mut groups = GROUPS.into_iter().chain([&labels[..], &temporaries[..]]);
                let Some(group) = groups.find(|group| group.contains(&line[word])) else {
                    continue;
                };
                line[word] = group[random.usize(..group.len())];
            }
        }
        if lines != before {
            return lines.iter().map(|words| words.join(" ") + "\n").collect();
        }
    }
}
