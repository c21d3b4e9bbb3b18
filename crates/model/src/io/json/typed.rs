//! Reads a tree as any type that serde can build. Keys and fixed words may be in any letter case,
//! and a number, true or false may be in quotes.

use serde::de::value::StringDeserializer;
use serde::de::{
    DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Unexpected, Visitor,
};

use super::fault::Fault;
use super::tree::Node;
use crate::io::wording::folded;

/// The known word that `word` spells, or else `word`.
pub(super) fn canonical(word: String, known: &[&str]) -> String {
    if known.contains(&&*word) {
        return word;
    }
    let plain = folded(&word);
    known.iter().find(|known| folded(known) == plain).map_or(word, |&known| known.into())
}

impl Node {
    /// Removes a key, spelled in any way, from an object, and gives its value.
    pub fn take(&mut self, key: &'static str) -> Result<Option<Self>, Fault> {
        let Self::Object(entries) = self else {
            return Err(Fault::invalid_type(self.unexpected(), &"an object in { }"));
        };
        let mut found = entries.extract_if(.., |(name, _)| name.trim().eq_ignore_ascii_case(key));
        match (found.next(), found.next()) {
            (first, None) => Ok(first.map(|(_, value)| value)),
            _ => Err(Fault::duplicate_field(key)),
        }
    }

    /// The value of an object's key, spelled in any way.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(entries) = self else { return None };
        entries.iter().find(|(name, _)| name.trim().eq_ignore_ascii_case(key)).map(|one| &one.1)
    }

    fn unexpected(&self) -> Unexpected<'_> {
        match self {
            Self::Null => Unexpected::Unit,
            Self::Bool(value) => Unexpected::Bool(*value),
            Self::Number(value) => Unexpected::Float(*value),
            Self::Text(text) => Unexpected::Str(text),
            Self::Numbers(_) | Self::List(_) => Unexpected::Seq,
            Self::Object(_) => Unexpected::Map,
        }
    }

    /// The `name` of an object.
    pub fn name(&self) -> Option<String> {
        let Self::Object(entries) = self else { return None };
        entries.iter().find_map(|(key, value)| match value {
            Self::Text(name) if key == "name" => Some(name.clone()),
            _ => None,
        })
    }
}

impl<'de> Deserializer<'de> for Node {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self {
            Self::Null => visitor.visit_unit(),
            Self::Bool(value) => visitor.visit_bool(value),
            Self::Number(value) => visitor.visit_f64(value),
            Self::Text(text) => visitor.visit_string(text),
            Self::Numbers(values) => visitor.visit_seq(items(values.into_iter().map(Self::Number))),
            Self::List(nodes) => visitor.visit_seq(items(nodes.into_iter())),
            object @ Self::Object(_) => object.deserialize_struct("", &[], visitor),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if let Self::Text(text) = &self
            && let Ok(value) = text.trim().parse::<f64>()
            && value.is_finite()
        {
            return visitor.visit_f64(value + 0.0);
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if let Self::Text(text) = &self
            && let Ok(value) = text.trim().parse()
        {
            return visitor.visit_u64(value);
        }
        match self {
            Self::Number(value) if value >= 0.0 && value == value as u64 as f64 => {
                visitor.visit_u64(value as u64)
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if let Self::Text(text) = &self
            && let Ok(value) = text.trim().to_lowercase().parse()
        {
            return visitor.visit_bool(value);
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if matches!(self, Self::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let Self::Object(entries) = self else {
            return Err(Fault::invalid_type(self.unexpected(), &visitor));
        };
        visitor.visit_map(Entries { rest: entries.into_iter(), known, pending: None })
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let Self::Text(word) = self else {
            return Err(Fault::invalid_type(self.unexpected(), &visitor));
        };
        visitor.visit_enum(StringDeserializer::new(canonical(word, known)))
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 f32 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map identifier ignored_any
    }
}

struct Items<I>(std::iter::Enumerate<I>);

fn items<I: Iterator>(nodes: I) -> Items<I> {
    Items(nodes.enumerate())
}

impl<'de, I: ExactSizeIterator<Item = Node>> SeqAccess<'de> for Items<I> {
    type Error = Fault;

    fn next_element_seed<T>(&mut self, seed: T) -> Result<Option<T::Value>, Fault>
    where
        T: DeserializeSeed<'de>,
    {
        let Some((index, node)) = self.0.next() else { return Ok(None) };
        let name = node.name();
        seed.deserialize(node).map(Some).map_err(|fault| fault.under_index(index, name))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

struct Entries {
    rest: std::vec::IntoIter<(String, Node)>,
    known: &'static [&'static str],
    pending: Option<(String, Node)>,
}

impl<'de> MapAccess<'de> for Entries {
    type Error = Fault;

    fn next_key_seed<K>(&mut self, seed: K) -> Result<Option<K::Value>, Fault>
    where
        K: DeserializeSeed<'de>,
    {
        let Some((key, value)) = self.rest.next() else { return Ok(None) };
        let key = canonical(key, self.known);
        self.pending = Some((key.clone(), value));
        seed.deserialize(StringDeserializer::new(key)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Fault> {
        let (key, value) = self.pending.take().ok_or_else(|| Fault::custom("a key is missing"))?;
        seed.deserialize(value).map_err(|fault| fault.under_key(&key))
    }
}
