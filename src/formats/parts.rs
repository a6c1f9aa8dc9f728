//! Picks one of the parts of an input: a sheet, a member of an archive or a network.

use super::context::Context;
use super::problem::{as_typed, joined, some_of};
use crate::model::diagnostic::{Kind, Place, message, setting};
use crate::model::error::Result;

/// The place among `names` of the part that the caller picks, or else of the only one that may be
/// meant. `noun` says what the parts are.
///
/// A part that `is_likely` by its name goes first. If several are, those count that `hold_graph`.
pub(super) fn pick(
    noun: &str,
    names: &[String],
    is_likely: impl Fn(&str) -> bool,
    mut holds_graph: impl FnMut(usize, &Context) -> Result<bool>,
    context: &mut Context,
) -> Result<usize> {
    let input = Place::of_input(&context.name);
    if let Some(wanted) = context.options.part.take() {
        let is_it = |name: &String| {
            name.rsplit('/')
                .take(1)
                .chain([&**name])
                .any(|it| it.to_lowercase() == wanted.to_lowercase())
        };
        let numbered = wanted.parse().ok().filter(|number| (1..=names.len()).contains(number));
        let found =
            names.iter().position(|name| *name == wanted).or_else(|| names.iter().position(is_it));
        return found.or(numbered.map(|number| number - 1)).ok_or_else(|| {
            let all = some_of(names.iter().map(|name| format!("{name:?}")));
            Kind::BadSetting.error(message!(
                input,
                ": ",
                setting("part"),
                " names {wanted:?}, but the {noun}s are [{all}]"
            ))
        });
    }
    let mut likely: Vec<_> = (0..names.len()).filter(|&at| is_likely(&names[at])).collect();
    if likely.is_empty() {
        likely.extend(0..names.len());
    }
    let mut graphs = Vec::new();
    for &at in likely.iter().filter(|_| likely.len() > 1) {
        if graphs.len() < 8 && holds_graph(at, context)? {
            graphs.push(at);
        }
    }
    let pick = |at: usize| match &names[at] {
        name if name.is_empty() => setting("part").to(at + 1),
        name => setting("part").to(as_typed(name)),
    };
    match if graphs.is_empty() { &likely[..] } else { &graphs[..] } {
        [] => Err(Kind::BadInput.error(message!(input, ": expected a {noun}, but there is none"))),
        &[only] => {
            if names.len() > 1 {
                let (name, count) = (&names[only], names.len());
                context.note(
                    Kind::Guess,
                    message!("of {count} {noun}s, {name:?} is read (", setting("part"), ")"),
                );
                context.survey.pin(pick(only));
            }
            Ok(only)
        }
        several => {
            let picks = joined(several.iter().take(8).map(|&at| pick(at).into()), ", or ");
            Err(Kind::Ambiguous.error(message!(
                input,
                ": which {noun} holds the graph? Give ",
                picks
            )))
        }
    }
}
