//! A number that is stored as exact text.

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use crate::base::fraction::{self, exactly};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Exact(pub BigRational);

impl TryFrom<String> for Exact {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let number = fraction::parse(&text).map(Self);
        number.ok_or("a weight or a multiplier has to be a decimal or a fraction")
    }
}

impl From<Exact> for String {
    fn from(number: Exact) -> Self {
        exactly(&number.0)
    }
}
