//! An expression's words as a tree, by Python's grammar.

use std::rc::Rc;

use kinetempo_syntax::size;
use kinetempo_syntax::words::quoted;

use super::lexer::{Token, tokens};
use super::value::Value;
use crate::fault::{Fault, Outcome, unsupported};

/// The binary operators between comparisons and signs, from the loosest.
const LEVELS: [&[&str]; 5] = [&["|"], &["^"], &["&"], &["+", "-"], &["*", "/", "//", "%"]];

pub(crate) enum Expression {
    Constant(Value),
    Name(String),
    List(Vec<Expression>),
    Tuple(Vec<Expression>),
    Unary(&'static str, Box<Expression>),
    /// With `and` and `or`.
    Binary(&'static str, Box<[Expression; 2]>),
    /// `a < b <= c`
    Comparison(Box<Expression>, Vec<(&'static str, Expression)>),
    /// The condition, and the values if it holds and if not.
    Choice(Box<[Expression; 3]>),
    Attribute(Box<Expression>, String),
    Index(Box<[Expression; 2]>),
    /// The sequence, the start, the stop and the step.
    Slice(Box<[Expression; 4]>),
    /// The function, and its arguments with their keywords.
    Call(Box<Expression>, Vec<(Option<String>, Expression)>),
    Comprehension {
        item: Box<Expression>,
        clauses: Vec<Clause>,
        is_list: bool,
    },
    Lambda(Rc<(Vec<String>, Expression)>),
}

pub(crate) enum Clause {
    For(Vec<String>, Expression),
    If(Expression),
}

pub(super) fn parse(source: &str) -> Outcome<Expression> {
    let mut parser = Parser { rest: tokens(source)?, depth: 0 };
    parser.rest.reverse();
    let first = parser.expression()?;
    let whole = parser.tuple_from(first, "")?;
    if parser.rest.is_empty() { Ok(whole) } else { Err(parser.unexpected()) }
}

struct Parser {
    /// The next token is the last.
    rest: Vec<Token>,
    depth: usize,
}

impl Parser {
    fn is_at(&self, mark: &str) -> bool {
        matches!(self.rest.last(), Some(Token::Mark(next)) if *next == mark)
    }

    fn take_any(&mut self, marks: &[&'static str]) -> Option<&'static str> {
        let mark = marks.iter().find(|mark| self.is_at(mark))?;
        self.rest.pop();
        Some(mark)
    }

    fn take(&mut self, mark: &'static str) -> bool {
        self.take_any(&[mark]).is_some()
    }

    fn expect(&mut self, mark: &'static str) -> Outcome<()> {
        if self.take(mark) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&self) -> Fault {
        match self.rest.last() {
            None => "the expression ends too early".into(),
            Some(Token::Mark(mark)) => unsupported(format!("`{mark}` in that place")),
            Some(Token::Name(name)) => unsupported(format!("{} in that place", quoted(name))),
            Some(Token::Constant(value)) => unsupported(format!("{} in that place", value.kind())),
        }
    }

    fn name(&mut self) -> Outcome<String> {
        match self.rest.pop_if(|token| matches!(token, Token::Name(_))) {
            Some(Token::Name(name)) => Ok(name),
            _ => Err(self.unexpected()),
        }
    }

    fn names(&mut self) -> Outcome<Vec<String>> {
        let mut names = vec![self.name()?];
        while self.take(",") {
            names.push(self.name()?);
        }
        Ok(names)
    }

    fn nested(&mut self, part: fn(&mut Self) -> Outcome<Expression>) -> Outcome<Expression> {
        if self.depth == size::NESTING {
            return Err(format!("the expression is nested more than {} deep", size::NESTING).into());
        }
        self.depth += 1;
        let parsed = part(self);
        self.depth -= 1;
        parsed
    }

    fn expression(&mut self) -> Outcome<Expression> {
        self.nested(|parser| {
            if parser.take("lambda") {
                let names = if parser.is_at(":") { Vec::new() } else { parser.names()? };
                parser.expect(":")?;
                return Ok(Expression::Lambda((names, parser.expression()?).into()));
            }
            let value = parser.either()?;
            if !parser.take("if") {
                return Ok(value);
            }
            let condition = parser.either()?;
            parser.expect("else")?;
            Ok(Expression::Choice([condition, value, parser.expression()?].into()))
        })
    }

    /// Operands with any of `marks` between them, grouped from the left.
    fn chain(
        &mut self,
        marks: &[&'static str],
        operand: impl Fn(&mut Self) -> Outcome<Expression>,
    ) -> Outcome<Expression> {
        let mut left = operand(self)?;
        while let Some(mark) = self.take_any(marks) {
            left = Expression::Binary(mark, [left, operand(self)?].into());
        }
        Ok(left)
    }

    fn either(&mut self) -> Outcome<Expression> {
        self.chain(&["or"], |parser| parser.chain(&["and"], Self::negation))
    }

    fn negation(&mut self) -> Outcome<Expression> {
        if self.take("not") {
            return Ok(Expression::Unary("not", self.nested(Self::negation)?.into()));
        }
        let (first, mut others) = (self.binary(0)?, Vec::new());
        while let Some(mark) = self.take_any(&["==", "!=", "<", "<=", ">", ">=", "in", "not", "is"]) {
            let mark = match mark {
                "not" => self.expect("in").map(|()| "not in")?,
                "is" if self.take("not") => "is not",
                mark => mark,
            };
            others.push((mark, self.binary(0)?));
        }
        Ok(if others.is_empty() { first } else { Expression::Comparison(first.into(), others) })
    }

    fn binary(&mut self, level: usize) -> Outcome<Expression> {
        match LEVELS.get(level) {
            Some(marks) => self.chain(marks, |parser| parser.binary(level + 1)),
            None => self.signed(),
        }
    }

    /// A power binds more tightly than a sign on its left, and less than one on its right.
    fn signed(&mut self) -> Outcome<Expression> {
        if let Some(sign) = self.take_any(&["-", "+"]) {
            return Ok(Expression::Unary(sign, self.nested(Self::signed)?.into()));
        }
        let base = self.primary()?;
        Ok(if self.take("**") { Expression::Binary("**", [base, self.nested(Self::signed)?].into()) } else { base })
    }

    fn primary(&mut self) -> Outcome<Expression> {
        let mut value = self.atom()?;
        while let Some(mark) = self.take_any(&[".", "(", "["]) {
            value = match mark {
                "." => Expression::Attribute(value.into(), self.name()?),
                "(" => Expression::Call(value.into(), self.arguments()?),
                _ => self.subscript(value)?,
            };
        }
        Ok(value)
    }

    fn atom(&mut self) -> Outcome<Expression> {
        let (value, closing) = match self.take_any(&["(", "["]) {
            Some("(") if self.is_at(")") => (Expression::Tuple(Vec::new()), ")"),
            Some("(") => {
                let first = self.expression()?;
                (self.tuple_from(first, ")")?, ")")
            }
            Some(_) if self.is_at("]") => (Expression::List(Vec::new()), "]"),
            Some(_) => match self.expression()? {
                first if self.is_at("for") => (self.comprehension(first, true)?, "]"),
                first => (Expression::List(self.items_from(first, "]")?), "]"),
            },
            None => {
                return match self.rest.pop_if(|token| matches!(token, Token::Constant(_))) {
                    Some(Token::Constant(value)) => Ok(Expression::Constant(value)),
                    _ => self.name().map(Expression::Name),
                };
            }
        };
        self.expect(closing).map(|()| value)
    }

    fn items_from(&mut self, first: Expression, closing: &str) -> Outcome<Vec<Expression>> {
        let mut items = vec![first];
        while self.take(",") && !self.is_at(closing) && !self.rest.is_empty() {
            items.push(self.expression()?);
        }
        Ok(items)
    }

    /// `first` itself, unless a comma follows.
    fn tuple_from(&mut self, first: Expression, closing: &str) -> Outcome<Expression> {
        if self.is_at(",") { self.items_from(first, closing).map(Expression::Tuple) } else { Ok(first) }
    }

    fn comprehension(&mut self, item: Expression, is_list: bool) -> Outcome<Expression> {
        let mut clauses = Vec::new();
        while let Some(mark) = self.take_any(&["for", "if"]) {
            clauses.push(if mark == "if" {
                Clause::If(self.nested(Self::either)?)
            } else {
                let names = self.names()?;
                self.expect("in")?;
                Clause::For(names, self.nested(Self::either)?)
            });
        }
        Ok(Expression::Comprehension { item: item.into(), clauses, is_list })
    }

    fn arguments(&mut self) -> Outcome<Vec<(Option<String>, Expression)>> {
        let mut arguments = Vec::new();
        while !self.take(")") {
            let has_keyword = matches!(self.rest[..], [.., Token::Mark("="), Token::Name(_)]);
            let keyword = has_keyword.then(|| self.name()).transpose()?.filter(|_| self.take("="));
            let value = self.expression()?;
            arguments.push((keyword, if self.is_at("for") { self.comprehension(value, false)? } else { value }));
            if !self.is_at(")") {
                self.expect(",")?;
            }
        }
        Ok(arguments)
    }

    fn subscript(&mut self, sequence: Expression) -> Outcome<Expression> {
        let none = || Expression::Constant(Value::None);
        let bound =
            |parser: &mut Self| if parser.is_at(":") || parser.is_at("]") { Ok(none()) } else { parser.expression() };
        let start = bound(self)?;
        let value = if self.take(":") {
            let stop = bound(self)?;
            Expression::Slice([sequence, start, stop, if self.take(":") { bound(self)? } else { none() }].into())
        } else {
            Expression::Index([sequence, start].into())
        };
        self.expect("]").map(|()| value)
    }
}
