//! Typed access to the named fields of an R list.

use std::ops::RangeInclusive;

use dacrm_core::error::{Error, Result};
use dacrm_core::trial::ladder::Levels;

use crate::value::{Value, NA_INTEGER};

/// Bounds on the counts that size an allocation, since one that fails ends the
/// R session. R's own limits are tighter, but a stored result escapes them.
pub type Bounds = RangeInclusive<usize>;
pub const LEVELS: Bounds = 1..=Levels::CAPACITY;
pub const INTERVALS: Bounds = 1..=200;
pub const PATIENTS: Bounds = 1..=5_000;
pub const THREADS: Bounds = 1..=2_048;
pub const CURVES: Bounds = 0..=100_000;
pub const REPEATS: Bounds = 1..=20_000_000;

pub struct Fields<'a>(&'a [(String, Value)]);

impl<'a> Fields<'a> {
    pub fn new(list: &'a Value) -> Result<Self> {
        match list {
            Value::List(fields) => Ok(Self(fields)),
            _ => Err(Error::Invalid("input")),
        }
    }

    fn get(&self, name: &'static str) -> Result<&'a Value> {
        let found = self.0.iter().find(|field| field.0 == name);
        found.map(|field| &field.1).ok_or(Error::Invalid(name))
    }

    /// Reads a field that may be `NULL`.
    pub fn optional<T>(
        &self,
        name: &'static str,
        read: impl Fn(&Self, &'static str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(name).ok().map(|_| read(self, name)).transpose()
    }

    pub fn numbers(&self, name: &'static str) -> Result<Vec<f64>> {
        let widen = |&x: &i32| (x != NA_INTEGER).then(|| f64::from(x));
        let numbers = match self.get(name)? {
            Value::Doubles(numbers) => Some(numbers.clone()),
            Value::Integers(numbers) => numbers.iter().map(widen).collect(),
            _ => None,
        };
        numbers
            .filter(|numbers| numbers.iter().all(|x| x.is_finite()))
            .ok_or(Error::Invalid(name))
    }

    pub fn number(&self, name: &'static str) -> Result<f64> {
        match self.numbers(name)?[..] {
            [number] => Ok(number),
            _ => Err(Error::Invalid(name)),
        }
    }

    pub fn pair(&self, name: &'static str) -> Result<[f64; 2]> {
        self.numbers(name)?
            .try_into()
            .map_err(|_| Error::Invalid(name))
    }

    pub fn count(&self, name: &'static str) -> Result<usize> {
        Ok(self.number(name)? as usize)
    }

    pub fn counts(&self, name: &'static str) -> Result<Vec<usize>> {
        Ok(self.numbers(name)?.iter().map(|&n| n as usize).collect())
    }

    pub fn size(&self, name: &'static str, bounds: Bounds) -> Result<usize> {
        match self.sizes(name, bounds)?[..] {
            [size] => Ok(size),
            _ => Err(Error::Invalid(name)),
        }
    }

    pub fn sizes(&self, name: &'static str, bounds: Bounds) -> Result<Vec<usize>> {
        let sizes = self.counts(name)?;
        let within = sizes.iter().all(|size| bounds.contains(size));
        within.then_some(sizes).ok_or(Error::Invalid(name))
    }

    /// Refuses columns of unequal length, which `zip` would cut short in silence.
    pub fn check_lengths(&self, names: &[&'static str], length: usize) -> Result<()> {
        for &name in names {
            let found = self.numbers(name).map(|numbers| numbers.len());
            if found.or_else(|_| self.texts(name).map(|texts| texts.len()))? != length {
                return Err(Error::Invalid(name));
            }
        }
        Ok(())
    }

    /// R's levels, which count from 1, as the core's.
    pub fn levels(&self, name: &'static str, n_levels: usize) -> Result<Vec<usize>> {
        let convert = |level: f64| (level as usize).checked_sub(1).filter(|&l| l < n_levels);
        let levels: Option<_> = self.numbers(name)?.into_iter().map(convert).collect();
        levels.ok_or(Error::Invalid(name))
    }

    pub fn seed(&self) -> Result<u64> {
        Ok(self.number("seed")? as i64 as u64)
    }

    pub fn flag(&self, name: &'static str) -> Result<bool> {
        match self.get(name)? {
            Value::Logicals(flags) if flags.len() == 1 => Ok(flags[0]),
            _ => Err(Error::Invalid(name)),
        }
    }

    pub fn text(&self, name: &'static str) -> Result<&str> {
        match self.texts(name)?[..] {
            [text] => Ok(text),
            _ => Err(Error::Invalid(name)),
        }
    }

    pub fn texts(&self, name: &'static str) -> Result<Vec<&str>> {
        match self.get(name)? {
            Value::Texts(texts) => Ok(texts.iter().map(String::as_str).collect()),
            _ => Err(Error::Invalid(name)),
        }
    }

    pub fn record(&self, name: &'static str) -> Result<Self> {
        Self::new(self.get(name)?)
    }

    /// Reads each element of a list of lists.
    pub fn each<T>(&self, name: &'static str, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        let items = self.record(name)?.0.iter();
        items.map(|item| read(&Self::new(&item.1)?)).collect()
    }
}
