//! Typed access to the named fields of an R list.

use dacrm_core::error::{Error, Result};
use extendr_api::prelude::{Conversions, List, Rinternals, Robj};

pub struct Fields(Vec<(&'static str, Robj)>);

impl Fields {
    pub fn new(list: &Robj) -> Result<Self> {
        let list: List = list.as_list().ok_or(Error::Invalid("input"))?;
        let given = list.iter().filter(|(_, value)| !value.is_null());
        Ok(Self(given.collect()))
    }

    fn get(&self, name: &'static str) -> Result<&Robj> {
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
        let value = self.get(name)?;
        let integers = || {
            let widen = |&x: &i32| if x == i32::MIN { f64::NAN } else { x.into() };
            Some(value.as_integer_slice()?.iter().map(widen).collect())
        };
        let numbers: Option<Vec<f64>> = value.as_real_vector().or_else(integers);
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
        self.get(name)?.as_bool().ok_or(Error::Invalid(name))
    }

    pub fn text(&self, name: &'static str) -> Result<&str> {
        self.get(name)?.as_str().ok_or(Error::Invalid(name))
    }

    pub fn texts(&self, name: &'static str) -> Result<Vec<&str>> {
        self.get(name)?.as_str_vector().ok_or(Error::Invalid(name))
    }

    pub fn record(&self, name: &'static str) -> Result<Self> {
        Self::new(self.get(name)?)
    }

    /// Reads each element of a list of lists.
    pub fn each<T>(&self, name: &'static str, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        let list = self.get(name)?.as_list().ok_or(Error::Invalid(name))?;
        list.values().map(|item| read(&Self::new(&item)?)).collect()
    }
}
