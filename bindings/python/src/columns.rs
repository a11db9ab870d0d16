//! Tokens as the buffers of Arrow arrays, with no Python object for any of them.

use duanci_core::error::memory::{collected, reserve};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::{OrRaise, growing};
use crate::handle::Handle;

enum Items {
    Offsets(Vec<i32>),
    Text(Vec<u8>),
    Tags(Vec<u16>),
}

/// Memory that Arrow reads in place, for as long as it holds this object.
#[pyclass(frozen, module = "duanci._native")]
pub struct Buffer(Items);

#[pymethods]
impl Buffer {
    /// The address and the size in bytes.
    #[getter]
    fn place(&self) -> (usize, usize) {
        fn of<T>(items: &[T]) -> (usize, usize) {
            (items.as_ptr().expose_provenance(), size_of_val(items))
        }
        match &self.0 {
            Items::Offsets(items) => of(items),
            Items::Text(items) => of(items),
            Items::Tags(items) => of(items),
        }
    }
}

/// `offsets` has one for each row and one for the end, of 64 bits if `is_large` or else of 32. `data` starts at the first.
pub fn cut(handle: &mut Handle, offsets: &[u8], is_large: bool, data: &[u8]) -> PyResult<[Buffer; 4]> {
    let offsets: Vec<usize> = growing(|| match is_large {
        true => collected(offsets.as_chunks().0.iter().map(|&bytes| u64::from_ne_bytes(bytes) as usize)),
        false => collected(offsets.as_chunks().0.iter().map(|&bytes| u32::from_ne_bytes(bytes) as usize)),
    })?;
    let (mut rows, mut ends, mut words, mut tags) = (vec![0], vec![0], Vec::new(), Vec::new());
    reserve(&mut rows, offsets.len())
        .and(reserve(&mut ends, data.len() / 4))
        .and(reserve(&mut words, data.len()))
        .or_raise()?;
    let is_tagger = matches!(handle, Handle::Tagger(_));
    for row in offsets.windows(2) {
        let text = data.get(row[0].wrapping_sub(offsets[0])..row[1].wrapping_sub(offsets[0]));
        let text = text.ok_or_else(|| PyValueError::new_err("the array's offsets lie outside its data"))?;
        let tokens = handle.run(text).or_raise()?;
        let (bytes, tagged) =
            (tokens.iter().map(|token| token.range().len()).sum(), usize::from(is_tagger) * tokens.len());
        reserve(&mut ends, tokens.len()).and(reserve(&mut words, bytes)).and(reserve(&mut tags, tagged)).or_raise()?;
        // Tokens mostly follow one another, so their bytes are copied in runs.
        let (mut run, mut end) = (0..0, words.len());
        ends.extend(tokens.iter().map(duanci::Token::range).map(|word| {
            if word.start != run.end {
                words.extend_from_slice(&text[run.clone()]);
                run.start = word.start;
            }
            (run.end, end) = (word.end, end + (word.end - word.start));
            end as i32
        }));
        words.extend_from_slice(&text[run]);
        if i32::try_from(words.len()).is_err() {
            return Err(PyValueError::new_err("a row's tokens have more than the 2 GiB that an Arrow array holds"));
        }
        if is_tagger {
            tags.extend(tokens.iter().map(|token| token.tag().unwrap_or(0)));
        }
        rows.push(ends.len() as i32 - 1);
    }
    Ok([Items::Offsets(rows), Items::Offsets(ends), Items::Text(words), Items::Tags(tags)].map(Buffer))
}
