//! Which columns of a Parquet table make an edge, where pandas has moved some to the end and a partition has moved
//! some into the names of folders.

use parquet::file::reader::FileReader;
use parquet::schema::types::TypePtr;

use super::cells::CellType;
use super::{TableFile, broken, sample};
use crate::error::{Error, Message, Setting, message};
use crate::io::files::FolderColumn;
use crate::io::format::columns::{ColumnKind, EdgeColumns, Table, is_serial, names_weight};
use crate::io::options::ReadOptions;

/// Text beyond so many columns is not looked at, to see whether it holds numbers.
const SAMPLE_COLUMNS: usize = 64;

/// The file's own columns followed by those of its `folders`, and the choice among them.
pub fn table(file: &TableFile, folders: &[FolderColumn], options: &ReadOptions) -> Result<Table, Error> {
    let fields = file.metadata().file_metadata().schema().get_fields();
    if fields.is_empty() {
        return Err(broken("it has no columns"));
    }
    let own_names = fields.iter().map(|field| field.name().to_owned());
    let names: Vec<_> = own_names.chain(folders.iter().map(|folder| folder.name.clone())).collect();
    let mut kinds: Vec<_> = fields.iter().enumerate().map(|(column, field)| kind(file, column, field)).collect();
    // Folders often hold a day or a batch, so they pass for words here: only its name makes one the weight.
    kinds.resize(names.len(), ColumnKind::Words);

    let may_number_rows = |column: usize| {
        fields
            .get(column)
            .is_some_and(|field| CellType::of(field) == CellType::Number && is_serial(&sample(file, field)))
    };
    let choose_among = |order: Vec<usize>| {
        let serial = order.iter().take(2).take_while(|&&column| may_number_rows(column)).count();
        let (names, kinds) = order.iter().map(|&column| (names[column].clone(), kinds[column])).unzip();
        let mut table = Table::new(Some(names), kinds, serial, options)?;
        let EdgeColumns { ends, weight } = table.columns;
        table.columns = EdgeColumns { ends: ends.map(|end| order[end]), weight: weight.map(|column| order[column]) };
        Ok::<_, Error>(table)
    };
    let among_all = || choose_among((0..names.len()).collect());
    let mut table = if options.columns.is_some() || folders.iter().any(|folder| names_weight(&folder.name)) {
        among_all()?
    } else {
        choose_among(frame_order(file, fields)).or_else(|_| among_all())?
    };

    // The summary lists every column, and as what it is.
    kinds.truncate(fields.len());
    kinds.extend(folders.iter().map(|folder| ColumnKind::of(&[folder.value.as_deref().unwrap_or_default()])));
    table.names = Some(names);
    table.kinds = kinds;
    Ok(table)
}

fn kind(file: &TableFile, column: usize, field: &TypePtr) -> ColumnKind {
    let is_numbers = match CellType::of(field) {
        CellType::Number => true,
        CellType::Text => column < SAMPLE_COLUMNS && ColumnKind::of(&sample(file, field)) == ColumnKind::Numbers,
        CellType::Other | CellType::Unreadable => false,
    };
    if is_numbers { ColumnKind::Numbers } else { ColumnKind::Words }
}

/// The columns in order. pandas stores its index last, and it is put first again if the others are too few to be a
/// weighted edge, since the index may then hold ids.
fn frame_order(file: &TableFile, fields: &[TypePtr]) -> Vec<usize> {
    let index = index_columns(file);
    let is_data = |column: &usize| !index.contains(column);
    let mut order: Vec<_> = (0..fields.len()).collect();
    if fields.len() - index.len() <= 2 {
        order.sort_by_key(is_data);
    }
    order
}

/// The columns that hold pandas' index. One that only counts the rows is not stored.
pub fn index_columns(file: &TableFile) -> Vec<usize> {
    let metadata = file.metadata().file_metadata();
    let mut entries = metadata.key_value_metadata().into_iter().flatten();
    let description = entries.find(|entry| entry.key == "pandas").and_then(|entry| entry.value.as_deref());
    let description: serde_json::Value = serde_json::from_str(description.unwrap_or_default()).unwrap_or_default();
    let index = description["index_columns"].as_array().map_or(&[][..], Vec::as_slice);
    let fields = metadata.schema().get_fields();
    (0..fields.len()).filter(|&column| index.iter().any(|name| name == fields[column].name())).collect()
}

/// A remark on a file of two columns that were taken for the ids, when its folder may hold an id and the file a weight.
pub fn doubt_about_folder(table: &Table, own_columns: usize, options: &ReadOptions) -> Option<Message> {
    let is_unclear = own_columns == 2
        && table.kinds.len() > 2
        && table.kinds[1] == ColumnKind::Numbers
        && table.columns == EdgeColumns { ends: [0, 1], weight: None };
    let remark = format!("if {} holds ids and {} weights, pass ", table.label(2), table.label(1));
    (is_unclear && options.columns.is_none()).then(|| message![remark, Setting::Columns.set_to("3,1,2")].into_doubt())
}
