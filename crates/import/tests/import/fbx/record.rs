//! FBX's tree of records, written as text or as binary.

#[derive(Clone)]
pub enum Value {
    Long(i64),
    Real(f64),
    Text(Vec<u8>),
    /// A class, and an object's name.
    Name(&'static str, Vec<u8>),
    Longs(Vec<i64>),
    Reals(Vec<f64>),
}

pub fn text(text: impl AsRef<[u8]>) -> Value {
    Value::Text(text.as_ref().into())
}

#[derive(Clone)]
pub struct Record {
    name: &'static str,
    values: Vec<Value>,
    children: Vec<Record>,
}

pub fn leaf(name: &'static str, value: Value) -> Record {
    record(name, [value], [])
}

pub fn record(
    name: &'static str,
    values: impl Into<Vec<Value>>,
    children: impl Into<Vec<Record>>,
) -> Record {
    Record { name, values: values.into(), children: children.into() }
}

pub fn to_text(records: &[Record]) -> Vec<u8> {
    let body: String = records.iter().map(Record::text).collect();
    format!("; FBX 7.4.0 project file\n{body}").into_bytes()
}

pub fn to_binary(records: &[Record]) -> Vec<u8> {
    let mut file = [&b"Kaydara FBX Binary  \0\x1a\0"[..], &7400_u32.to_le_bytes()].concat();
    append_list(records, &mut file);
    file
}

fn append_list(records: &[Record], file: &mut Vec<u8>) {
    for Record { name, values, children } in records {
        let start = file.len();
        let bytes: Vec<u8> = values.iter().flat_map(Value::binary).collect();
        file.extend([0, values.len(), bytes.len()].map(word).as_flattened());
        file.extend([&[name.len() as u8], name.as_bytes(), &bytes].concat());
        if !children.is_empty() {
            append_list(children, file);
        }
        let end = word(file.len());
        file[start..][..4].copy_from_slice(&end);
    }
    file.extend([0; 13]);
}

fn word(number: usize) -> [u8; 4] {
    (number as u32).to_le_bytes()
}

impl Record {
    fn text(&self) -> String {
        let values: Vec<_> = self.values.iter().map(Value::text).collect();
        let line = format!("{}: {}", self.name, values.join(", "));
        match self.children.iter().map(Self::text).collect::<String>() {
            children if children.is_empty() && !values.is_empty() => line + "\n",
            children => format!("{line} {{\n{children}}}\n"),
        }
    }
}

impl Value {
    fn text(&self) -> String {
        let array = |items: Vec<String>| format!("*{} {{\na: {}\n}}", items.len(), items.join(","));
        match self {
            Self::Long(number) => number.to_string(),
            Self::Real(number) => number.to_string(),
            Self::Text(text) => format!("\"{}\"", String::from_utf8_lossy(text)),
            Self::Name(class, name) => format!("\"{class}::{}\"", String::from_utf8_lossy(name)),
            Self::Longs(numbers) => array(numbers.iter().map(i64::to_string).collect()),
            Self::Reals(numbers) => array(numbers.iter().map(f64::to_string).collect()),
        }
    }

    fn binary(&self) -> Vec<u8> {
        let string = |bytes: &[u8]| [b"S", &word(bytes.len())[..], bytes].concat();
        let array = |kind: u8, items: Vec<[u8; 8]>| {
            let header = [items.len(), 0, 8 * items.len()].map(word);
            [&[kind], header.as_flattened(), items.as_flattened()].concat()
        };
        match self {
            Self::Long(number) => [b"L", &number.to_le_bytes()[..]].concat(),
            Self::Real(number) => [b"D", &number.to_le_bytes()[..]].concat(),
            Self::Text(text) => string(text),
            Self::Name(class, name) => string(&[name, &[0, 1][..], class.as_bytes()].concat()),
            Self::Longs(numbers) => array(b'l', numbers.iter().map(|n| n.to_le_bytes()).collect()),
            Self::Reals(numbers) => array(b'd', numbers.iter().map(|n| n.to_le_bytes()).collect()),
        }
    }
}
