//! Parquet files. A column of any type becomes text, one row group at a time.

use super::format::{Cells, Format, damaged, stored_number};
use crate::data::grid::{Grid, past_limit};
use crate::data::reading::Reading;
use crate::error::Result;
use crate::limits::{CELLS, FILE_BYTES, ROWS};
use polars_arrow::array::{
    Array, BinaryViewArray, FixedSizeBinaryArray, PrimitiveArray, Utf8ViewArray, get_display,
};
use polars_arrow::datatypes::{ArrowDataType, Field};
use polars_buffer::Buffer;
use polars_parquet::read::{
    BasicDecompressor, PageReader, RowGroupMetadata, column_iter_to_arrays, infer_schema,
    read_metadata,
};
use std::io::Cursor;

pub const FORMAT: Format<[u8]> = Format {
    name: "Parquet",
    recognises: |bytes| bytes.starts_with(b"PAR1"),
    read,
};

fn read(bytes: &[u8], _: &Reading) -> Result<Cells> {
    let metadata = read_metadata(&mut Cursor::new(bytes)).map_err(damaged)?;
    let schema = infer_schema(&metadata).map_err(damaged)?;
    let rows = metadata
        .row_groups
        .iter()
        .map(RowGroupMetadata::num_rows)
        .fold(0, usize::saturating_add);
    if rows > ROWS {
        return Err(past_limit("rows", ROWS));
    }
    if rows * schema.len() > CELLS {
        return Err(past_limit("cells", CELLS));
    }
    let mut grid = Grid::default();
    grid.push(1, schema.iter_values().map(|field| field.name.as_str()))?;
    let mut line = 1;
    for group in &metadata.row_groups {
        let columns = schema
            .iter_values()
            .map(|field| decode(bytes, group, field))
            .collect::<Result<Vec<_>>>()?;
        let mut cells: Vec<_> = columns
            .iter()
            .map(|chunks| chunks.iter().flat_map(|chunk| texts(&**chunk)))
            .collect();
        for _ in 0..group.num_rows() {
            line += 1;
            grid.push(
                line,
                cells
                    .iter_mut()
                    .map(|column| column.next().unwrap_or_default()),
            )?;
        }
    }
    Ok(Cells {
        grid,
        ..Cells::default()
    })
}

fn decode(bytes: &[u8], group: &RowGroupMetadata, field: &Field) -> Result<Vec<Box<dyn Array>>> {
    let mut pages = Vec::new();
    let mut types = Vec::new();
    for leaf in group
        .columns_under_root_iter(&field.name)
        .into_iter()
        .flatten()
    {
        let range = leaf.byte_range();
        let stored = bytes
            .get(range.start as usize..range.end as usize)
            .ok_or_else(|| damaged("a column is cut short"))?;
        let reader = PageReader::new(
            Cursor::new(Buffer::from(stored.to_vec())),
            leaf,
            Vec::new(),
            FILE_BYTES as usize,
        );
        pages.push(BasicDecompressor::new(reader, Vec::new()));
        types.push(&leaf.descriptor().descriptor.primitive_type);
    }
    // A categorical column is wanted as its values.
    let stored = if let ArrowDataType::Dictionary(_, values, _) = &field.dtype {
        values
    } else {
        &field.dtype
    };
    let plain = Field::new(field.name.clone(), stored.clone(), field.is_nullable);
    Ok(column_iter_to_arrays(pages, types, plain, None)
        .map_err(damaged)?
        .0)
}

fn texts(array: &dyn Array) -> impl Iterator<Item = String> {
    let display = get_display(array, "");
    let strings = array.as_any().downcast_ref::<Utf8ViewArray>();
    // Some writers store text as bytes, and do not mark it.
    let bytes = array.as_any().downcast_ref::<BinaryViewArray>();
    let padded = array.as_any().downcast_ref::<FixedSizeBinaryArray>();
    let floats = array.as_any().downcast_ref::<PrimitiveArray<f64>>();
    let decimals = match array.dtype() {
        ArrowDataType::Decimal(_, scale) => array
            .as_any()
            .downcast_ref::<PrimitiveArray<i128>>()
            .zip(Some(*scale)),
        _ => None,
    };
    (0..array.len()).map(move |row| match (floats, decimals) {
        _ if array.is_null(row) => String::new(),
        _ if let Some(strings) = strings => strings.value(row).into(),
        _ if let Some(bytes) = bytes => String::from_utf8_lossy(bytes.value(row)).into(),
        _ if let Some(padded) = padded => String::from_utf8_lossy(padded.value(row)).into(),
        (Some(floats), _) => stored_number(floats.value(row)),
        // Arrow's own display drops the zeros that follow the decimal point.
        (_, Some((digits, scale))) => format!("{}e-{scale}", digits.value(row)),
        _ => {
            let mut text = String::new();
            display(&mut text, row).map(|()| text).unwrap_or_default()
        }
    })
}
