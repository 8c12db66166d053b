//! Takes a few fields out of JSON Lines, and passes over the rest without building it.
//!
//! `tbfc._input.formats.text.json_lines` is the specification, and reads whatever is declined here:
//! malformed lines, repeated keys, lists directly in lists, and objects where a value is wanted.

use std::{fmt, mem};

use memchr::memchr_iter;
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

/// A key that is wanted, and what was found under it, laid out as Arrow's arrays are.
///
/// Each object of the parent gives one *cell*. A cell's *items* are the elements of a list, or else
/// its one value. If the key is absent, that is an empty text, or an object with no keys.
#[derive(Debug)]
pub struct Field {
    /// In its parent.
    pub key: String,
    /// The keys that are wanted in its items. With none, the items themselves are, as text.
    pub children: Vec<Field>,
    /// Whether any cell was a list.
    pub has_lists: bool,
    /// From 0, the number of items up to the end of each cell.
    pub cell_ends: Vec<i32>,
    /// From 0, where each item ends in `text`. Numbers stay as they are written.
    pub text_ends: Vec<i32>,
    /// UTF-8.
    pub text: Vec<u8>,
    items: i32,
}

impl Field {
    /// With nothing found yet.
    pub fn new(key: String, children: Vec<Field>) -> Self {
        let (cell_ends, text_ends, text) = (vec![0], vec![0], Vec::new());
        Self { key, children, has_lists: false, cell_ends, text_ends, text, items: 0 }
    }

    /// Takes each line as an item, and returns the numbers from 0 of those that are not blank.
    ///
    /// Each line of the `blocks` ends in a line feed.
    ///
    /// ```
    /// use tbfc_core::reading::json::Field;
    /// let mut lines = Field::new(String::new(), vec![Field::new("id".into(), vec![])]);
    /// let numbers = lines.read_lines(&[b"{\"id\": 1.50}\n\n", b"{\"id\": [\"a\", 2]}\n"]);
    /// assert_eq!(numbers, Some(vec![0, 2]));
    /// assert_eq!(lines.children[0].text, b"1.50a2");
    /// assert_eq!(lines.children[0].cell_ends, [0, 1, 3]);
    /// ```
    pub fn read_lines(&mut self, blocks: &[&[u8]]) -> Option<Vec<i64>> {
        // No count below can be larger.
        i32::try_from(blocks.iter().map(|data| data.len()).sum::<usize>()).ok()?;
        let (mut numbers, mut counter) = (Vec::new(), 0..);
        for data in blocks {
            let (text, mut start) = (str::from_utf8(data).ok()?, 0);
            for (end, number) in memchr_iter(b'\n', data).zip(&mut counter) {
                let line = &text[mem::replace(&mut start, end + 1)..end];
                if !line.trim_ascii_start().is_empty() {
                    let mut parser = serde_json::Deserializer::from_str(line);
                    parser.deserialize_map(Items { field: self, may_be_list: false }).ok()?;
                    parser.end().ok()?;
                    numbers.push(number);
                }
            }
        }
        Some(numbers)
    }

    fn end_cell(&mut self) {
        self.cell_ends.push(self.items);
    }

    /// Ends an item: its text, or the cells of the keys that it lacks.
    fn end_item(&mut self) {
        self.items += 1;
        if self.children.is_empty() {
            self.text_ends.push(self.text.len() as i32);
        }
        for child in &mut self.children {
            if child.cell_ends.len() <= self.items as usize {
                child.end_item();
                child.end_cell();
            }
        }
    }

    fn add_text(&mut self, json: &str, may_be_list: bool) -> Option<()> {
        match json.as_bytes() {
            [b'[', ..] if may_be_list => {
                self.has_lists = true;
                let elements: Vec<&RawValue> = serde_json::from_str(json).ok()?;
                return elements.iter().try_for_each(|one| self.add_text(one.get(), false));
            }
            [b'[' | b'{', ..] => return None,
            [b'"', inside @ .., b'"'] if !inside.contains(&b'\\') => self.text.extend(inside),
            [b'"', ..] => self.text.extend(serde_json::from_str::<String>(json).ok()?.bytes()),
            b"null" => {}
            plain => self.text.extend(plain),
        }
        self.end_item();
        Some(())
    }
}

fn declined<E: Error>() -> E {
    E::custom("left to Python")
}

/// Adds the items of one value to a field that has children.
struct Items<'a> {
    field: &'a mut Field,
    may_be_list: bool,
}

impl Items<'_> {
    fn without_keys<E>(self) -> Result<(), E> {
        self.field.end_item();
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Items<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Items<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let field = self.field;
        while let Some(found) = object.next_key_seed(Key(&field.children))? {
            let Some(child) = found.map(|at| &mut field.children[at]) else {
                object.next_value::<IgnoredAny>()?;
                continue;
            };
            if child.cell_ends.len() > field.items as usize + 1 {
                return Err(declined());
            }
            if child.children.is_empty() {
                let value: &RawValue = object.next_value()?;
                child.add_text(value.get(), true).ok_or_else(declined)?;
            } else {
                object.next_value_seed(Items { field: child, may_be_list: true })?;
            }
            child.end_cell();
        }
        field.end_item();
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if !self.may_be_list {
            return Err(declined());
        }
        self.field.has_lists = true;
        while list.next_element_seed(Items { field: self.field, may_be_list: false })?.is_some() {}
        Ok(())
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.without_keys()
    }

    fn visit_bool<E>(self, _: bool) -> Result<(), E> {
        self.without_keys()
    }

    fn visit_i64<E>(self, _: i64) -> Result<(), E> {
        self.without_keys()
    }

    fn visit_u64<E>(self, _: u64) -> Result<(), E> {
        self.without_keys()
    }

    fn visit_f64<E>(self, _: f64) -> Result<(), E> {
        self.without_keys()
    }

    fn visit_str<E>(self, _: &str) -> Result<(), E> {
        self.without_keys()
    }
}

/// Finds a key among these fields, without a copy of it.
struct Key<'a>(&'a [Field]);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = Option<usize>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a key")
    }

    fn visit_str<E>(self, key: &str) -> Result<Self::Value, E> {
        Ok(self.0.iter().position(|field| field.key == key))
    }
}
