//! Going through, indexing and slicing strings and containers.

use kinetempo_syntax::words::quoted;

use super::value::{Kind, Value};
use crate::fault::{Outcome, unsupported};

/// Each character of a string becomes a value of its own, so there may not be too many.
pub(super) const MOST_CHARACTERS: usize = 1 << 16;

impl Value {
    /// What a `for` goes through.
    pub(super) fn iterate(&self) -> Outcome<Vec<Self>> {
        Ok(match self {
            Self::Text(text) if text.len() > MOST_CHARACTERS => {
                return Err(unsupported("taking so long a string apart"));
            }
            Self::Text(text) => text.chars().map(|c| c.to_string().into()).collect(),
            Self::Sequence(Kind::Iterator, items) => {
                items.shared.take().ok_or_else(|| unsupported("going through an iterator twice"))?
            }
            Self::Sequence(_, items) => items.with(|all| all.iter().map(|item| items.handed(item)).collect()),
            Self::Dict(items) => items.with(|all| all.iter().step_by(2).cloned().collect()),
            _ => return Err(format!("{} has no items", self.kind()).into()),
        })
    }

    /// `item in self`
    pub(super) fn contains(&self, item: &Self) -> Outcome<bool> {
        match (self, item) {
            (Self::Text(text), Self::Text(part)) => Ok(text.contains(&**part)),
            (Self::Text(_), _) => Err(format!("{} cannot be in a string", item.kind()).into()),
            (Self::Dict(items), _) => Ok(items.get(item)?.is_some()),
            _ => Ok(!self.places_of(item)?.is_empty()),
        }
    }

    pub(super) fn places_of(&self, item: &Self) -> Outcome<Vec<usize>> {
        let found = self.iterate()?.iter().map(|own| own.is_like(item)).collect::<Outcome<Vec<_>>>()?;
        Ok((0..found.len()).filter(|&at| found[at]).collect())
    }

    /// `self[index]`
    pub(super) fn at(&self, index: &Self) -> Outcome<Self> {
        match self {
            Self::Dict(items) => match items.get(index)? {
                Some(value) => Ok(items.handed(&value)),
                None => Err(format!("the dictionary has no key {}", quoted(&index.printed()?)).into()),
            },
            Self::Sequence(Kind::List | Kind::Tuple, items) => {
                items.with(|all| Ok(items.handed(&all[place(index, all.len())?])))
            }
            Self::Text(_) => self.iterate().and_then(|mut all| Ok(all.swap_remove(place(index, all.len())?))),
            _ => Err(unsupported(format!("indexing {}", self.kind()))),
        }
    }

    /// `self[start:stop:step]`
    pub(super) fn slice(&self, bounds: [&Self; 3]) -> Outcome<Self> {
        let all = match self {
            Self::Text(_) => self.iterate()?,
            Self::Sequence(Kind::List | Kind::Tuple, items) => items.with(<[_]>::to_vec),
            _ => return Err(unsupported(format!("slicing {}", self.kind()))),
        };
        let [start, stop, step] = bounds.map(|it| (!matches!(it, Self::None)).then(|| it.whole()).transpose());
        let (step, length) = (step?.unwrap_or(1), all.len() as i128);
        let (first, last) = if step > 0 { (0, length) } else { (length - 1, -1) };
        let within = |at: i128| (if at < 0 { at + length } else { at }).clamp(first.min(last), first.max(last));
        let places = counted(start?.map_or(first, within), stop?.map_or(last, within), step)?;
        let picked: Vec<Self> = places.map(|at| all[at as usize].clone()).collect();
        match self {
            Self::Sequence(kind, items) => Ok(items.handed(&Self::sequence(*kind, picked)?)),
            _ => Ok(picked.iter().map(Self::printed).collect::<Outcome<String>>()?.into()),
        }
    }
}

/// The numbers of `range(start, stop, step)`.
pub(super) fn counted(start: i128, stop: i128, step: i128) -> Outcome<impl Iterator<Item = i128>> {
    if step == 0 {
        return Err("a step is zero".into());
    }
    let all = std::iter::successors(Some(start), move |at| at.checked_add(step));
    Ok(all.take_while(move |&at| if step > 0 { at < stop } else { at > stop }))
}

/// Where `index` points among so many items. A negative one counts from the end.
pub(super) fn place(index: &Value, length: usize) -> Outcome<usize> {
    let index = index.whole()?;
    let place = usize::try_from(if index < 0 { index + length as i128 } else { index }).ok();
    Ok(place.filter(|&place| place < length).ok_or_else(|| format!("there is no item {index} among {length}"))?)
}
