//! Builds the model of the view that was asked for, and prints it in its format.

mod bytecode;
mod flow;
mod request;
mod trees;

pub use request::{ANALYSES, View, ViewFormat, ViewRequest};
use serde::Serialize;

use super::backpatch::{self, Backpatching, Chains, backpatching};
use super::cfg::Cfg;
use super::dag::Dags;

use super::json::{Named, json_field};

use super::picture::{self, Figure, Graph};
use super::postfix::{Postfix, PostfixForm, ShownPostfix};
use super::symbols::nesting;
use super::taught::Taught;
use super::text::Text;
use super::tokens::{self, TokenRow};
use super::{Subject, symbols, three_address};
use crate::base::Failure;
use crate::inspect::listing::{Listing, Names, Notation, Style};
use crate::ir::Program;
use crate::ir::notation::Widths;

impl ViewRequest<'_> {
    pub fn of_program(&self, subject: &Subject) -> Result<String, Failure> {
        Ok(match self.view {
            View::Tree => self.tree(subject)?,
            View::Infix | View::Prefix => self.written(subject)?,
            View::ParseTree => self.parse_tree(subject)?,
            View::Dag => self.dag(subject),
            View::Symbols => self.symbols(subject),
            View::Cfg => self.cfg(subject),
            View::Liveness
            | View::NextUse
            | View::Interference
            | View::Reaching
            | View::Available
            | View::Dominators
            | View::Loops
            | View::Ssa => self.flow(subject)?,
            View::Passes => self.passes(subject),
            View::Postfix => self.postfix(subject),
            View::Backpatch => self.backpatch(subject)?,
            View::Bytecode => self.bytecode(subject)?,
            View::Tac | View::Quads | View::Triples | View::IndirectTriples => {
                self.listing(subject)
            }
            View::Tokens => self.of_tokens(subject.tokens())?,
        })
    }

    pub fn of_tokens(&self, tokens: Option<Vec<TokenRow>>) -> Result<String, Failure> {
        let tokens = tokens.ok_or_else(|| needs_source("tokens"))?;
        Ok(self.whole("tokens", &tokens, |out| tokens::print(&tokens, out)))
    }

    fn postfix(&self, subject: &Subject) -> String {
        let ShownPostfix { mut module, labels } =
            ShownPostfix::of(subject, self.jumps, &subject.options);
        let form =
            PostfixForm { machine: self.machine, stack: self.stack, typed: self.style.typed };
        let models = Postfix::in_form(subject, &mut module, &labels, form);
        self.by_function(subject, models, |model, out| model.print(form, out))
    }

    fn backpatch(&self, subject: &Subject) -> Result<String, Failure> {
        if subject.is_three_address() {
            return Err(needs_source("backpatch"));
        } else if self.style.notation == Notation::Tuples {
            let models = backpatch::chains(subject, &self.style);
            return Ok(self.by_function(subject, models, Chains::print));
        }
        let style = Style { opens_placeholders: true, ..self.style.clone() };
        let mut models = backpatching(subject, &style, &[]).unwrap_or_default();
        if self.steps {
            models.iter_mut().try_for_each(Backpatching::add_listings)?;
        }
        Ok(self.by_function(subject, models, |model, out| model.print(&subject.source, out)))
    }

    /// The number of the first record of a tree or a DAG.
    fn first_node(&self) -> usize {
        self.style.start.unwrap_or(0) as usize
    }

    fn dag(&self, subject: &Subject) -> String {
        let program = self.quadruples(subject);
        let listing = Listing::new(&program, &self.style);
        let dags: Vec<_> =
            subject.functions.iter().map(|&id| Dags::of(&listing.code(id))).collect();
        self.drawn(subject, &dags, Dags::graphs).unwrap_or_else(|| {
            self.by_function(subject, dags, |dags, out| dags.print(self.first_node(), out))
        })
    }

    fn cfg(&self, subject: &Subject) -> String {
        let program = self.quadruples(subject);
        let listing = Listing::new(&program, &self.style);
        let graphs = subject.functions.iter().map(|&id| Cfg::of(&listing.code(id)));
        let graphs: Vec<_> = graphs.collect();
        self.drawn(subject, &graphs, |graph| vec![("", Graph::Flow(graph))])
            .unwrap_or_else(|| self.by_function(subject, graphs, Cfg::print))
    }

    fn symbols(&self, subject: &Subject) -> String {
        // Three-address text has its temporaries already.
        let needs_generating = self.temporaries && !subject.is_three_address();
        let quadruples = needs_generating.then(|| self.quadruples(subject));
        // Typing moves some of the course IR's variables into frames, where they have no names.
        let declared = subject.declared_listing();
        let names = self.names(quadruples.as_ref().or(declared).unwrap_or(&subject.written));
        let mut tables = symbols::tables(&names, self.temporaries);
        if self.function.is_some() {
            tables.retain(|table| table.function == Some(subject.functions[0]));
        }
        if self.steps {
            let steps = nesting::steps(&tables);
            return self.whole("steps", &steps, |out| nesting::print_steps(&steps, out));
        }
        let linked = if self.is_picture() { nesting::linked(&tables) } else { Default::default() };
        self.picture(&[Figure { caption: String::new(), graph: Graph::Trees(&linked) }])
            .unwrap_or_else(|| {
                self.whole("tables", &tables, |out| {
                    tables.iter().for_each(|table| table.print(out))
                })
            })
    }

    fn listing(&self, subject: &Subject) -> String {
        let program = self.quadruples(subject);
        let listing = Listing::new(&program, &self.style);
        let only = self.function.is_some().then(|| subject.functions[0]);
        if self.format == ViewFormat::Text {
            return listing.text(only);
        }
        let functions = three_address::instructions(&listing, &self.style, &subject.functions);
        self.whole("functions", &functions, |out| {
            three_address::print_handout(subject, &listing, &self.style, only, out)
        })
    }

    fn quadruples(&self, subject: &Subject) -> Program {
        Taught::of(subject, self.jumps, subject.options.optimise, &self.style).program
    }

    fn names<'a>(&self, program: &'a Program) -> Names<'a> {
        Names::new(program, Widths::of(program, &self.style.widths))
    }

    /// Prints a model of the whole program.
    fn whole(&self, field: &str, model: &impl Serialize, print: impl FnOnce(&mut Text)) -> String {
        if self.format == ViewFormat::Json {
            return json_field(field, model);
        }
        let mut out = Text::default();
        print(&mut out);
        self.format.text(out)
    }

    /// Prints a model of each of the subject's functions.
    fn by_function<Model: Serialize>(
        &self,
        subject: &Subject,
        models: Vec<Model>,
        print: impl Fn(&Model, &mut Text),
    ) -> String {
        let named = |(&id, model)| Named { name: subject.name(id).to_owned(), model };
        let named: Vec<_> = subject.functions.iter().zip(models).map(named).collect();
        self.whole("functions", &named, |out| {
            for (&id, Named { model, .. }) in subject.functions.iter().zip(&named) {
                out.paragraph();
                subject.heading(id).iter().for_each(|name| out.line(format!("function {name}")));
                print(model, out);
            }
        })
    }

    /// Draws the graphs of each function, each with its caption, if a picture is what is wanted.
    fn drawn<'a, Model>(
        &self,
        subject: &Subject,
        models: &'a [Model],
        graphs: impl Fn(&'a Model) -> Vec<(&'a str, Graph<'a>)>,
    ) -> Option<String> {
        let figures = subject.functions.iter().zip(models).flat_map(|(&id, model)| {
            graphs(model).into_iter().map(move |(caption, graph)| {
                let caption = format!("{} {caption}", subject.heading(id).unwrap_or_default());
                Figure { caption: caption.trim().to_owned(), graph }
            })
        });
        self.picture(&figures.collect::<Vec<_>>())
    }

    fn is_picture(&self) -> bool {
        matches!(self.format, ViewFormat::Dot | ViewFormat::Svg)
    }

    fn picture(&self, figures: &[Figure]) -> Option<String> {
        let draw = if self.format == ViewFormat::Dot { picture::dot } else { picture::svg };
        self.is_picture().then(|| draw(figures))
    }
}

fn needs_source(view: &str) -> Failure {
    Failure::usage(format!("intermediate code has no `{view}` view"))
        .hint("it is past that stage already; try `show tac`, `dag` or `cfg`")
}
