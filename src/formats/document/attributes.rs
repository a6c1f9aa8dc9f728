//! What a document's edges carry, and which of that is their weight.

use super::Document;
use crate::formats::columns::names::is_among;
use crate::formats::columns::{run_like_timestamps, timestamps_question};
use crate::formats::context::Context;
use crate::formats::fields::is_numeric;
use crate::formats::options::ReadOptions;
use crate::formats::problem::{Problem, as_typed, joined, some_of};
use crate::formats::weights::{is_zero, weight_of};
use crate::model::decimal::Decimal;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;

const BOOKKEEPING: &str = "id key graphics networkx_key suid";
/// Further attributes are not looked at, unless they are named as the weight.
const MOST_ATTRIBUTES: usize = 64;

#[derive(Default)]
struct Attribute {
    name: String,
    default: String,
    /// By the edge's place. Kept only where they may become weights.
    values: Vec<Box<str>>,
    /// The first edge that has it at all, the first where it is 0, and where it has two values.
    first: Option<usize>,
    zero: Option<usize>,
    changing: Option<usize>,
}

pub(super) struct Attributes {
    all: Vec<Attribute>,
    is_weighted: bool,
    /// The name of the weight, and whether the caller gave it.
    wanted: String,
    is_given: bool,
    /// Whether the format gives an edge without a weight the weight 1.
    pub(super) defaults_to_one: bool,
}

impl Attributes {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self {
            all: Vec::new(),
            is_weighted: options.weighted,
            wanted: options.weight.clone().unwrap_or_else(|| "weight".to_owned()),
            is_given: options.weight.is_some() && !options.shares_weight,
            defaults_to_one: false,
        }
    }

    fn entry(&mut self, name: &str) -> Option<&mut Attribute> {
        let known = self.all.iter().position(|it| it.name.eq_ignore_ascii_case(name));
        let is_other = || {
            self.is_given
                || self.all.len() >= MOST_ATTRIBUTES
                || is_among(&name.to_lowercase(), BOOKKEEPING)
        };
        if known.is_none() && (name.eq_ignore_ascii_case(&self.wanted) || !is_other()) {
            self.all.push(Attribute { name: name.to_owned(), ..Attribute::default() });
            return self.all.last_mut();
        }
        self.all.get_mut(known?)
    }

    /// Gives the edge at a place a value.
    pub(super) fn set(&mut self, edge: usize, name: &str, value: &str) {
        let (value, is_weighted) = (value.trim(), self.is_weighted);
        let Some(attribute) = self.entry(name).filter(|_| !value.is_empty()) else { return };
        attribute.first.get_or_insert(edge);
        if !is_weighted {
            attribute.zero = attribute.zero.or(is_zero(value).then_some(edge));
            return;
        }
        attribute.values.resize(attribute.values.len().max(edge + 1), Box::default());
        let earlier = std::mem::replace(&mut attribute.values[edge], value.into());
        if !earlier.is_empty() && Decimal::parse(&earlier) != Decimal::parse(value) {
            attribute.changing.get_or_insert(edge);
        }
    }

    pub(super) fn set_default(&mut self, name: &str, value: &str) {
        self.entry(name).into_iter().for_each(|it| value.trim().clone_into(&mut it.default));
    }

    /// The weight of each edge, or nothing if weights are not read.
    pub(super) fn weights(
        &self,
        document: &Document,
        context: &mut Context,
    ) -> Result<Vec<Option<Decimal>>> {
        let find = |name| self.all.iter().find(|it| it.name.eq_ignore_ascii_case(name));
        let named = find(&self.wanted).or_else(|| find("weight"));
        let Some(first) = document.edges.first() else { return Ok(Vec::new()) };
        if !self.is_weighted {
            return self.tell_dropped(named, document, context).map(|()| Vec::new());
        }
        let chosen = named.map_or_else(|| self.only_numbers(context), |named| Ok(Some(named)));
        let Some(chosen) = chosen.map_err(|problem| problem.at(&context.name, first.line, ""))?
        else {
            context.note_unit_weights();
            return Ok(vec![Some(Decimal::ONE); document.edges.len()]);
        };
        if let Some(edge) = chosen.changing {
            let problem = format!(
                "this edge has several values of {:?}; give each an edge with a spell of its own",
                chosen.name
            );
            return Err(Problem::from(problem).at(&context.name, document.edges[edge].line, ""));
        }
        context.survey.columns.push(("weight", chosen.name.clone()));
        let is_own = self.defaults_to_one && chosen.name.eq_ignore_ascii_case("weight");
        let default = if chosen.default.is_empty() && is_own { "1" } else { &chosen.default };
        let mut weights = Vec::with_capacity(document.edges.len());
        for (place, edge) in document.edges.iter().enumerate() {
            let text = chosen.values.get(place).filter(|text| !text.is_empty());
            weights.push(match weight_of(text.map_or(default, |text| text), true) {
                Ok(weight) => Some(weight),
                Err(problem) => {
                    context.bad_lines.reject(|| problem.at(&context.name, edge.line, ""))?;
                    None
                }
            });
        }
        Ok(weights)
    }

    /// The weight where no attribute has its name. `None` if the format's default applies.
    fn only_numbers(&self, context: &Context) -> Result<Option<&Attribute>, Problem> {
        let has_numbers = |it: &&Attribute| {
            let numbers = it.given().filter(|value| is_numeric(value)).count();
            numbers > 0 && 2 * numbers >= it.given().count()
        };
        let reading = |it: &&Attribute| {
            message!(setting("weight").to(as_typed(&it.name)), " reads ", it.example())
        };
        match &self.all.iter().filter(has_numbers).collect::<Vec<_>>()[..] {
            _ if self.is_given => Err(message!(
                setting("weight"),
                " names ",
                format!("{:?}", self.wanted),
                ", but no edge has that attribute"
            )
            .into()),
            [] if self.defaults_to_one => Ok(None),
            [] => {
                let names = some_of(self.all.iter().map(|it| format!("{:?}", it.name)));
                Err(message!(
                    "the edges have no weight among their attributes [{names}]; leave out ",
                    setting("weighted")
                )
                .into())
            }
            [only] if run_like_timestamps(only.given()) => {
                Err(timestamps_question(&only.name, only.example()))
            }
            [only] => {
                let name = &only.name;
                context.note(
                    Kind::Guess,
                    message!("the edges' {name:?} is their weight (", setting("weight"), ")"),
                );
                Ok(Some(only))
            }
            several => {
                let readings = joined(several.iter().take(8).map(reading), ", ");
                Err(Problem::Ambiguous(message!("which attribute is the weight? ", readings)))
            }
        }
    }

    fn tell_dropped(
        &self,
        named: Option<&Attribute>,
        document: &Document,
        context: &mut Context,
    ) -> Result<()> {
        let used = || self.all.iter().filter(|it| it.first.is_some());
        let weight = named.or_else(|| used().find(|it| it.name == "value"));
        if let Some((name, edge)) =
            weight.into_iter().chain(used()).find_map(|it| Some((&it.name, it.first?)))
        {
            let ends = document.edges[edge].ends.map(|end| document.label(end));
            context.note_ignored(format_args!("the edges' {name:?}"), ends);
        }
        match weight.and_then(|it| it.zero) {
            Some(edge) => context.warn_of_zero(None, document.edges[edge].line),
            None => Ok(()),
        }
    }
}

impl Attribute {
    fn given(&self) -> impl Iterator<Item = &str> {
        self.values
            .iter()
            .map(|value| &**value)
            .chain([&*self.default])
            .filter(|value| !value.is_empty())
    }

    fn example(&self) -> &str {
        self.given().next().unwrap_or_default()
    }
}
