//! The keyword options of the package, as the library's.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;
use mddc::Options;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::input_error;
use crate::flags::{duration, size};

#[pyclass(frozen, module = "mddc._native")]
pub struct Settings {
    pub options: Options,
}

#[pymethods]
impl Settings {
    /// An option that is `None` keeps its default.
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut options = Options::default();
        for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
            set(&mut options, &name.extract::<String>()?, &value)?;
        }
        Ok(Self { options })
    }
}

fn set(options: &mut Options, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
    let text = &value.str()?.to_string();
    let faulty = |cause: String| input_error(format!("{name}={text}: {cause}"));
    match name {
        "time_limit" => options.time_limit = duration(text).map_err(faulty)?,
        "memory_limit" => options.memory_limit = size(text).map_err(faulty)?,
        "max_nodes" => options.max_nodes = Some(value.extract::<NonZeroUsize>()?.get()),
        "order" => options.order = text.parse().map_err(faulty)?,
        "engine" => options.engine = choice(text).map_err(faulty)?,
        "sat_solver" => options.sat_solver = choice(text).map_err(faulty)?,
        "emit" => options.emit = choice(text).map_err(faulty)?,
        "verify" => options.verify = choice(text).map_err(faulty)?,
        "strategy" => options.strategy = Some(choice(text).map_err(faulty)?),
        "solver" => options.solver = Some(value.extract()?),
        "minizinc" => options.minizinc = value.extract()?,
        "cache_dir" => options.cache_dir = Some(value.extract::<PathBuf>()?),
        "predicates" => options.predicates = value.extract()?,
        "auto" => options.auto = value.extract()?,
        "header" => options.header = Some(value.extract()?),
        _ => {
            let message = format!("mddc has no option `{name}`; `help(mddc.Options)` lists them");
            return Err(PyTypeError::new_err(message));
        }
    }
    Ok(())
}

fn choice<T: ValueEnum>(word: &str) -> Result<T, String> {
    T::from_str(word, false).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let words: Vec<String> = values.map(|it| it.get_name().to_owned()).collect();
        format!("choose from {}", words.join(", "))
    })
}
