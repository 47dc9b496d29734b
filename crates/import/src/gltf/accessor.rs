//! Typed lists out of buffer views: interleaved, quantised or sparse.

use glam::Vec3;

use super::buffers::Buffers;
use super::document::{Accessor, Sparse, Whole};
use super::{item, within};
use crate::Limit;
use crate::common::{Context, Fault, Result, quoted};

/// How many elements an accessor has to have.
#[derive(Clone, Copy)]
pub(super) enum Count {
    /// As many as another list, which vouches for the number.
    Exactly(usize),
    /// Any number that the file has data for.
    Any,
}

impl Count {
    /// An accessor with no view claims zeros for free. Beyond this many it is taken for a lie.
    const MOST_UNSTORED: usize = 1 << 16;

    fn check(self, accessor: &Accessor) -> Result<()> {
        let count = accessor.count.0;
        let stored = accessor.sparse.as_ref().map_or(0, |sparse| sparse.count.0);
        let unstored =
            if accessor.buffer_view.is_some() { 0 } else { count.saturating_sub(stored) };
        match self {
            Self::Exactly(expected) if count != expected => {
                Err(Fault::malformed(format_args!("{expected} elements"), count))
            }
            Self::Any if unstored > Self::MOST_UNSTORED => {
                Err(Fault::malformed(format_args!("a buffer view for {count} elements"), "none"))
            }
            _ => Ok(()),
        }
    }
}

impl Buffers<'_> {
    pub fn accessor(&self, index: Whole) -> Result<&Accessor> {
        item(&self.document.accessors, index, "accessors")
    }

    /// The elements of an accessor, each of `N` finite numbers.
    pub fn reals<T: From<[f32; N]> + Clone, const N: usize>(
        &self,
        index: Whole,
        count: Count,
        cx: &mut Context,
    ) -> Result<Vec<T>> {
        self.elements(index, count, cx, |element: [f64; N]| element.map(|x| x as f32).into())
    }

    /// The elements of a scalar accessor.
    pub fn scalars(&self, index: Whole, count: Count, cx: &mut Context) -> Result<Vec<f32>> {
        self.elements(index, count, cx, |[number]| number as f32)
    }

    /// The elements of an accessor of vertex indices.
    pub fn indices(&self, index: Whole, cx: &mut Context) -> Result<Vec<u32>> {
        let accessor = self.accessor(index)?;
        within("accessors", index.0, || match Layout::of(accessor, 1)? {
            Layout { unit: None, component: Component::U8 | Component::U16 | Component::U32 } => {
                self.elements(index, Count::Any, cx, |[vertex]| vertex as u32)
            }
            _ => Err(Fault::malformed("indices as plain unsigned integers", "another type")),
        })
    }

    /// The vectors of a morph target that are not zero, each with its vertex. A sparse target
    /// costs only what it stores.
    pub fn displacements(
        &self,
        index: Whole,
        vertices: usize,
        cx: &mut Context,
    ) -> Result<Vec<(usize, Vec3)>> {
        let accessor = self.accessor(index)?;
        let moves = |&(_, vector): &(usize, Vec3)| vector != Vec3::ZERO;
        if accessor.buffer_view.is_some() {
            let dense = self.reals(index, Count::Exactly(vertices), cx)?;
            return Ok(dense.into_iter().enumerate().filter(moves).collect());
        }
        within("accessors", index.0, || {
            Count::Exactly(vertices).check(accessor)?;
            let convert = |element: [f64; 3]| Vec3::from(element.map(|x| x as f32));
            Ok(self.substitutions(accessor, cx, convert)?.into_iter().filter(moves).collect())
        })
    }

    fn elements<T: Clone, const N: usize>(
        &self,
        index: Whole,
        count: Count,
        cx: &mut Context,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let accessor = self.accessor(index)?;
        within("accessors", index.0, || {
            let layout = Layout::of(accessor, N)?;
            count.check(accessor)?;
            let substitutions = self.substitutions(accessor, cx, &convert)?;
            let count = accessor.count.0;
            let mut elements = match accessor.buffer_view {
                Some(view) => self.run(view, accessor.byte_offset, count, layout, cx, &convert)?,
                None => {
                    cx.claim(Limit::Bytes, count.saturating_mul(size_of::<T>()))?;
                    vec![convert([0.0; N]); count]
                }
            };
            for (position, element) in substitutions {
                elements[position] = element;
            }
            Ok(elements)
        })
    }

    /// The elements that a sparse accessor replaces, each with its position, which is in range.
    fn substitutions<T, const N: usize>(
        &self,
        accessor: &Accessor,
        cx: &mut Context,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<(usize, T)>> {
        let layout = Layout::of(accessor, N)?;
        let Some(Sparse { count: Whole(count), indices, values }) = accessor.sparse.as_deref()
        else {
            return Ok(Vec::new());
        };
        let plain = Layout { component: Component::of(indices.component_type)?, unit: None };
        let (view, start) = (indices.buffer_view, indices.byte_offset);
        let positions = self.run(view, start, *count, plain, cx, |[position]| position as usize)?;
        if let Some(position) = positions.iter().find(|&&position| position >= accessor.count.0) {
            let expected = format_args!("a sparse index below {}", accessor.count.0);
            return Err(Fault::malformed(expected, position));
        }
        let values =
            self.run(values.buffer_view, values.byte_offset, *count, layout, cx, convert)?;
        Ok(positions.into_iter().zip(values).collect())
    }

    /// `count` elements, from `start` bytes into a view.
    fn run<T, const N: usize>(
        &self,
        view: Whole,
        Whole(start): Whole,
        count: usize,
        layout: Layout,
        cx: &mut Context,
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let bytes = self.view(view, cx)?;
        let width = layout.component.size();
        let size = N * width;
        let stride = match self.document.buffer_views[view.0].byte_stride.0 {
            0 => size,
            stride if stride >= size => stride,
            stride => {
                return Err(Fault::malformed(format_args!("a stride of at least {size}"), stride));
            }
        };
        let room = bytes.len().checked_sub(start.saturating_add(size));
        let room = room.map_or(0, |after_first| after_first / stride + 1);
        if count > room {
            return Err(Fault::malformed(
                format_args!("{count} elements in buffer view {}", view.0),
                format_args!("room for only {room}"),
            ));
        }
        cx.claim(Limit::Bytes, count.saturating_mul(size_of::<T>()))?;

        let mut elements = Vec::with_capacity(count);
        for position in 0..count {
            let element = &bytes[start + position * stride..];
            let numbers: [f64; N] = std::array::from_fn(|at| layout.value(&element[at * width..]));
            if let Some(number) = numbers.iter().find(|number| !number.is_finite()) {
                let expected = format_args!("finite numbers in element {position}");
                return Err(Fault::malformed(expected, number));
            }
            elements.push(convert(numbers));
        }
        Ok(elements)
    }
}

/// How one number is stored.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    component: Component,
    /// The stored value that stands for 1, if the numbers are normalised.
    unit: Option<f64>,
}

impl Layout {
    /// Also checks that each element has `numbers` numbers.
    pub fn of(accessor: &Accessor, numbers: usize) -> Result<Self> {
        let shape = match numbers {
            1 => "SCALAR",
            2 => "VEC2",
            3 => "VEC3",
            4 => "VEC4",
            _ => "MAT4",
        };
        if accessor.shape != shape {
            return Err(Fault::malformed(
                format_args!("the type {shape}"),
                quoted(&accessor.shape),
            ));
        }
        let component = Component::of(accessor.component_type)?;
        Ok(Self { component, unit: component.largest().filter(|_| accessor.normalized) })
    }

    fn value(self, bytes: &[u8]) -> f64 {
        self.meaning(match self.component {
            Component::I8 => bytes[0].cast_signed().into(),
            Component::U8 => bytes[0].into(),
            Component::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Component::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Component::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Component::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        })
    }

    /// The number that a stored one stands for.
    pub fn meaning(self, stored: f64) -> f64 {
        self.unit.map_or(stored, |unit| f64::max(stored / unit, -1.0))
    }
}

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn of(Whole(code): Whole) -> Result<Self> {
        match code {
            5120 => Ok(Self::I8),
            5121 => Ok(Self::U8),
            5122 => Ok(Self::I16),
            5123 => Ok(Self::U16),
            5125 => Ok(Self::U32),
            5126 => Ok(Self::F32),
            _ => Err(Fault::malformed("a component type of 5120 to 5123, 5125 or 5126", code)),
        }
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    fn largest(self) -> Option<f64> {
        match self {
            Self::I8 => Some(i8::MAX.into()),
            Self::U8 => Some(u8::MAX.into()),
            Self::I16 => Some(i16::MAX.into()),
            Self::U16 => Some(u16::MAX.into()),
            Self::U32 => Some(u32::MAX.into()),
            Self::F32 => None,
        }
    }
}
