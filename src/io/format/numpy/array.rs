//! One array in NumPy's `.npy` format: its header, and its elements as numbers or as text.

use std::fmt;
use std::io::{BufReader, Read};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};

use crate::error::{Error, ErrorKind, Setting, message};
use crate::io::errors::{ambiguous, damaged, unreadable};
use crate::io::guard::guarded;
use crate::io::options::{ReadOptions, Weights};
use crate::io::text::{MAX_LINE_BYTES, Saved, decode};

/// NumPy itself refuses a longer header.
const MAX_HEADER_BYTES: usize = 10_000;
/// The brackets of a header nest no deeper than those of a list of fields. Its parser is very slow on deep ones.
const MAX_HEADER_DEPTH: i32 = 4;

pub fn broken(error: impl fmt::Display) -> Error {
    unreadable(format!("cannot read it as NumPy's ({error}); it may be truncated or damaged"))
}

/// The type of an element, or of one field of it.
#[derive(Clone, Copy)]
pub struct Scalar {
    pub kind: TypeChar,
    pub size: usize,
    is_big_endian: bool,
}

impl Scalar {
    fn new(dtype: &DType) -> Result<Self, Error> {
        let advice = "; save plain numbers, as with astype(float)";
        let DType::Plain(plain) = dtype else { return Err(unreadable(format!("the array has nested fields{advice}"))) };
        let size = TypeStr::num_bytes(plain).unwrap_or(0);
        match (plain.type_char(), size) {
            (TypeChar::Bool | TypeChar::Int | TypeChar::Uint, 1..=8)
            | (TypeChar::Float, 2 | 4 | 8 | 16)
            | (TypeChar::Complex, 8 | 16 | 32)
            | (TypeChar::ByteStr | TypeChar::UnicodeStr, 1..) => {
                Ok(Self { kind: plain.type_char(), size, is_big_endian: plain.endianness() == Endianness::Big })
            }
            (TypeChar::Object, _) => Err(unreadable(format!("the array holds pickled Python objects{advice}"))),
            _ => Err(unreadable(format!("the array's type {plain} is not read{advice}"))),
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self.kind, TypeChar::ByteStr | TypeChar::UnicodeStr)
    }

    #[inline]
    fn bits(self, bytes: &[u8]) -> u128 {
        let push = |bits: u128, byte: &u8| bits << 8 | u128::from(*byte);
        match bytes.try_into() {
            Ok(eight) if !self.is_big_endian => u64::from_le_bytes(eight).into(),
            _ if self.is_big_endian => bytes.iter().fold(0, push),
            _ => bytes.iter().rev().fold(0, push),
        }
    }

    /// The value, if the type is one of whole numbers.
    #[inline]
    pub fn integer(self, bytes: &[u8]) -> Option<i128> {
        match self.kind {
            TypeChar::Bool | TypeChar::Uint => Some(self.bits(bytes) as i128),
            TypeChar::Int => {
                let unused = 128 - 8 * self.size;
                Some((self.bits(bytes) as i128) << unused >> unused)
            }
            _ => None,
        }
    }

    /// The value of a number, or the magnitude of a complex one.
    #[inline]
    pub fn number(self, bytes: &[u8]) -> f64 {
        let float = |bytes: &[u8]| match bytes.len() {
            2 => half::f16::from_bits(self.bits(bytes) as u16).into(),
            4 => f32::from_bits(self.bits(bytes) as u32).into(),
            8 => f64::from_bits(self.bits(bytes) as u64),
            _ => long_double(self.bits(bytes)),
        };
        match self.kind {
            TypeChar::Float => float(bytes),
            TypeChar::Complex => float(&bytes[..self.size / 2]).hypot(float(&bytes[self.size / 2..])),
            _ => self.integer(bytes).map_or(f64::NAN, |value| value as f64),
        }
    }

    pub fn text(self, bytes: &[u8]) -> String {
        let letter = |unit| char::from_u32(self.bits(unit) as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
        let padded: String = if self.kind == TypeChar::ByteStr {
            decode::text(bytes).into()
        } else {
            bytes.chunks(4).map(letter).collect()
        };
        padded.trim_end_matches('\0').into()
    }
}

/// The file does not say how a `longdouble` is laid out, so like NumPy we take it to be as on this machine: in 80 bits
/// on x86, and elsewhere in 128.
fn long_double(bits: u128) -> f64 {
    let (top, significand) = if cfg!(target_arch = "x86_64") {
        ((bits >> 64) as u16, bits as u64)
    } else {
        ((bits >> 112) as u16, (bits >> 49) as u64 | 1 << 63)
    };
    let magnitude = match i32::from(top & 0x7fff) {
        0x7fff if significand << 1 != 0 => f64::NAN,
        // Out of range, the power of two is zero or infinite, as the value should be.
        exponent => significand as f64 * 2_f64.powi(-63) * 2_f64.powi(exponent - 0x3fff),
    };
    if top >> 15 == 1 { -magnitude } else { magnitude }
}

/// What an array's header says.
pub struct ArrayHeader {
    pub shape: Vec<u64>,
    pub is_by_columns: bool,
    /// The parts of an element. They have `names` if the array is one of records, and otherwise there is one.
    pub fields: Vec<Scalar>,
    pub names: Vec<String>,
    /// The length of the header, of an element, and of all the elements.
    header_bytes: u64,
    element_bytes: usize,
    data_bytes: u64,
}

impl ArrayHeader {
    pub fn read(mut reader: impl Read) -> Result<Self, Error> {
        let bytes = header_bytes(&mut reader)?;
        // npyz multiplies the dimensions with no care for overflow.
        let header = guarded(|| NpyHeader::from_reader(&bytes[..])).ok_or_else(|| broken("its shape is too large"))?;
        let header = header.map_err(|_| broken("its header is not understood"))?;
        let (names, fields) = match header.dtype() {
            DType::Record(fields) if !fields.is_empty() => {
                let scalars = fields.iter().map(|field| Scalar::new(&field.dtype)).collect::<Result<_, _>>()?;
                (fields.into_iter().map(|field| field.name).collect(), scalars)
            }
            plain => (Vec::new(), vec![Scalar::new(&plain)?]),
        };
        let element_bytes = fields.iter().fold(0_usize, |sum, field: &Scalar| sum.saturating_add(field.size));
        if element_bytes > MAX_LINE_BYTES {
            return Err(broken("its elements are too long"));
        }
        Ok(Self {
            shape: header.shape().to_vec(),
            is_by_columns: header.order() == Order::Fortran,
            fields,
            names,
            header_bytes: bytes.len() as u64,
            element_bytes,
            data_bytes: header.shape().iter().fold(element_bytes as u64, |bytes, &size| bytes.saturating_mul(size)),
        })
    }

    /// How many bytes belong to the array, from the start of its file.
    pub fn length(&self) -> u64 {
        self.header_bytes.saturating_add(self.data_bytes)
    }
}

/// The bytes up to the first element, if they are within the limits.
fn header_bytes(reader: &mut impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = vec![0; 12];
    reader.read_exact(&mut bytes).map_err(broken)?;
    let length = match bytes[..] {
        [0x93, b'N', b'U', b'M', b'P', b'Y', 1, _, a, b, ..] => 10 + usize::from(u16::from_le_bytes([a, b])),
        [0x93, b'N', b'U', b'M', b'P', b'Y', _, _, a, b, c, d] => 12 + u32::from_le_bytes([a, b, c, d]) as usize,
        _ => return Err(unreadable("this is not an array that numpy.save wrote")),
    };
    let over_limit = || {
        let limits = format!("{MAX_HEADER_BYTES} bytes and {MAX_HEADER_DEPTH} levels");
        Error::new(
            ErrorKind::OverLimit,
            format!("the array's header is beyond the limit of {limits}; save plain numbers"),
        )
    };
    if length > MAX_HEADER_BYTES {
        return Err(over_limit());
    }
    bytes.resize(length.max(12), 0);
    reader.read_exact(&mut bytes[12..]).map_err(broken)?;
    let mut depth = 0;
    let mut is_quoted = false;
    for byte in &bytes[if bytes[6] == 1 { 10 } else { 12 }..] {
        is_quoted ^= *byte == b'\'';
        depth += i32::from(!is_quoted && b"([{".contains(byte)) - i32::from(!is_quoted && b")]}".contains(byte));
        // Other quotes and escapes could hide brackets from this count.
        if depth > MAX_HEADER_DEPTH || b"\"\\".contains(byte) {
            return Err(over_limit());
        }
    }
    Ok(bytes)
}

/// An array whose file is known to hold all its elements.
pub struct NumpyArray {
    pub header: ArrayHeader,
    saved: Saved,
}

impl NumpyArray {
    pub fn new(saved: Saved) -> Result<Self, Error> {
        let header = ArrayHeader::read(saved.read_from(0))?;
        if header.length() != saved.length {
            let sizes = format!("its shape takes {} bytes, but it has {}", header.length(), saved.length);
            return Err(broken(sizes));
        }
        Ok(Self { header, saved })
    }

    pub fn len(&self) -> u64 {
        self.header.data_bytes / self.header.element_bytes as u64
    }

    /// The type of its elements, or of their first field.
    pub fn scalar(&self) -> Scalar {
        self.header.fields[0]
    }

    pub fn check_order(&self, options: &ReadOptions) -> Result<(), Error> {
        if self.header.fields.iter().any(|field| field.kind == TypeChar::Complex) && options.weights == Weights::Value {
            let abs = Setting::Weights.set_to("abs");
            return Err(ambiguous(message!["complex values have no order; pass ", abs, " to match by magnitude"]));
        }
        Ok(())
    }

    /// The elements in the order of the file, from this one on.
    pub fn elements(&self, first: u64) -> Elements {
        let ArrayHeader { header_bytes, element_bytes, .. } = self.header;
        let reader = self.saved.read_from(header_bytes + first * element_bytes as u64);
        Elements { reader, scalar: self.scalar(), bytes: vec![0; element_bytes] }
    }
}

pub struct Elements {
    reader: BufReader<Saved>,
    scalar: Scalar,
    bytes: Vec<u8>,
}

impl Elements {
    #[inline]
    pub fn bytes(&mut self) -> Result<&[u8], Error> {
        self.reader.read_exact(&mut self.bytes).map_err(damaged)?;
        Ok(&self.bytes)
    }

    #[inline]
    pub fn number(&mut self) -> Result<f64, Error> {
        let scalar = self.scalar;
        Ok(scalar.number(&self.bytes()?[..scalar.size]))
    }

    #[inline]
    pub fn integer(&mut self) -> Result<i128, Error> {
        let scalar = self.scalar;
        scalar.integer(&self.bytes()?[..scalar.size]).ok_or_else(|| broken("an index is not a whole number"))
    }

    #[inline]
    pub fn index(&mut self) -> Result<u64, Error> {
        self.integer()?.try_into().map_err(|_| broken("an index is negative"))
    }
}
