//! R's vectors and lists as plain data, which any thread may hold.

#[derive(Clone, Debug)]
pub enum Value {
    Doubles(Vec<f64>),
    DoublesWithGaps(Vec<Option<f64>>),
    /// With [`NA_INTEGER`] for a gap.
    Integers(Vec<i32>),
    Logicals(Vec<bool>),
    Texts(Vec<String>),
    /// Names are all empty, or none is.
    List(Vec<(String, Value)>),
    /// Anything else that R holds, such as a function.
    Other,
}

pub const NA_INTEGER: i32 = i32::MIN;

/// A named list, of anything that converts to a value.
macro_rules! list {
    ($($name:ident = $value:expr),* $(,)?) => {
        $crate::value::Value::List(vec![$((stringify!($name).to_owned(), $value.into())),*])
    };
}
pub(crate) use list;

pub fn unnamed_list<T: Into<Value>>(items: impl IntoIterator<Item = T>) -> Value {
    let unnamed = |item: T| (String::new(), item.into());
    Value::List(items.into_iter().map(unnamed).collect())
}

pub fn doubles<T>(items: &[T], figure: impl Fn(&T) -> f64) -> Value {
    Value::Doubles(items.iter().map(figure).collect())
}

pub fn optional<T>(items: &[T], figure: impl Fn(&T) -> Option<f64>) -> Value {
    Value::DoublesWithGaps(items.iter().map(figure).collect())
}

pub fn integers<T>(items: &[T], count: impl Fn(&T) -> u32) -> Value {
    Value::Integers(items.iter().map(|item| count(item) as i32).collect())
}

/// Positions, counted from 1.
pub fn levels<T>(items: &[T], level: impl Fn(&T) -> Option<usize>) -> Value {
    let convert = |item| level(item).map_or(NA_INTEGER, |level| level as i32 + 1);
    Value::Integers(items.iter().map(convert).collect())
}

pub fn texts<T>(items: &[T], text: impl Fn(&T) -> &'static str) -> Value {
    Value::Texts(items.iter().map(|item| text(item).to_owned()).collect())
}

macro_rules! converts {
    ($($type:ty => |$given:ident| $value:expr,)*) => {
        $(impl From<$type> for Value {
            fn from($given: $type) -> Self {
                $value
            }
        })*
    };
}

converts! {
    f64 => |x| Self::Doubles(vec![x]),
    Option<f64> => |x| Self::DoublesWithGaps(vec![x]),
    Vec<f64> => |x| Self::Doubles(x),
    i32 => |x| Self::Integers(vec![x]),
    bool => |x| Self::Logicals(vec![x]),
    Vec<bool> => |x| Self::Logicals(x),
    Vec<&'static str> => |x| texts(&x, |&text| text),
}
