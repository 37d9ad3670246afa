//! The object that `inspect --json` prints for questions. It is written as text, since a tree of
//! a million values would take ten times the memory.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::base::fraction::exactly;
use crate::commands::inspect::Share;
use crate::diagram::mdd::Optimum;
use crate::diagram::relation::{Column, Relation};

pub(super) struct Object<'a> {
    columns: &'a [Column],
    text: String,
}

impl<'a> Object<'a> {
    pub fn new(relation: &'a Relation) -> Self {
        let columns = relation.columns();
        let names = Value::from_iter(columns.iter().map(Column::name));
        let name = json!(relation.name());
        let text = format!(r#"{{"version":1,"relation":{name},"columns":{names}"#);
        Self { columns, text }
    }

    pub fn truth(&mut self, key: &str, holds: bool) {
        _ = write!(self.text, r#","{key}":{holds}"#);
    }

    pub fn open_list(&mut self, key: &str) {
        _ = write!(self.text, r#","{key}":["#);
    }

    pub fn close_list(&mut self) {
        self.text.push(']');
    }

    pub fn close(self) -> String {
        self.text + "}\n"
    }

    /// Writes the comma that an element of a list may need, and then `start`.
    fn element(&mut self, start: &str) {
        if !self.text.ends_with(['[', ':']) {
            self.text.push(',');
        }
        self.text += start;
    }

    pub fn tuple(&mut self, tuple: &[i64]) {
        self.element("[");
        for (column, &value) in self.columns.iter().zip(tuple) {
            self.value(column, value);
        }
        self.close_list();
    }

    fn value(&mut self, column: &Column, value: i64) {
        match column.labels.get(&value).map(String::as_str) {
            Some(truth @ ("false" | "true")) => self.element(truth),
            Some("<>") => self.element("null"),
            Some(name) => self.element(&json!(name).to_string()),
            None if column.decimals() == 0 => self.element(itoa::Buffer::new().format(value)),
            None => self.element(&column.show(value)),
        }
    }

    pub fn optimum(&mut self, optimum: &Optimum) {
        self.element(r#"{"tuple":"#);
        self.tuple(&optimum.tuple);
        _ = write!(
            self.text,
            r#","total":"{}"}}"#,
            exactly(&optimum.exact_total())
        );
    }

    /// `key` is what its amount is called.
    pub fn share(&mut self, share: &Share<'_>, key: &str) {
        let column = &self.columns[share.column];
        self.element(&format!(r#"{{"column":{},"value":"#, json!(column.name())));
        self.value(column, *share.values.start());
        if share.values.start() != share.values.end() {
            self.text += r#","up_to":"#;
            self.value(column, *share.values.end());
        }
        let (amount, probability) = (exactly(share.amount), json!(share.probability));
        _ = write!(
            self.text,
            r#","{key}":"{amount}","probability":{probability}}}"#
        );
    }
}
