//! The pages that are measured.

use std::fs;
use std::path::{Path, PathBuf};

use container::BoxError;
use fastrand::Rng;
use walkdir::WalkDir;

const PAGES_IN_FOLDER: usize = 25;
const FOLDERS_IN_PART: usize = 20;

const WORDS: &str = "the a of to and in with for from each every request value list order price stock queue cache \
                     reads writes keeps returns checks before after until while first last empty shared current";

/// In each, `NAME`, `WORDS` and `NUMBER` are filled at random, so no two blocks are alike.
const CODE: [&str; 3] = [
    r#"```rust
/// WORDS
pub fn NAME(items: &[Item], limit: usize) -> Result<Vec<String>, Error> {
    let mut found = Vec::with_capacity(NUMBER);
    for item in items.iter().filter(|item| item.weight > NUMBER) {
        match item.label.as_deref() {
            Some(label) if found.len() < limit => found.push(format!("{label}: WORDS")),
            Some(_) => break,
            None => return Err(Error::new("WORDS")),
        }
    }
    Ok(found)
}
```"#,
    r#"```python
class Report:
    """WORDS"""

    def NAME(self, rows, limit=NUMBER):
        totals = {}
        for row in rows:
            if row.amount > limit and not row.is_void:
                totals[row.owner] = totals.get(row.owner, 0) + row.amount
        # WORDS
        return sorted(totals.items(), key=lambda pair: -pair[1])[:NUMBER]
```"#,
    r#"```js
// WORDS
async function NAME(client, id) {
  const response = await client.get(`/orders/${id}`, { timeout: NUMBER });
  if (!response.ok) {
    throw new Error("WORDS");
  }
  return response.body.lines.filter((line) => line.count > NUMBER).map((line) => line.name);
}
```"#,
];

/// Writes `count` pages of a technical manual: three sections each, with two paragraphs and a code block.
pub fn generate(folder: &Path, count: usize, has_code: bool) -> Result<(), BoxError> {
    let vocabulary: Vec<&str> = WORDS.split(' ').collect();
    let mut random = Rng::with_seed(1);
    for number in 0..count {
        let (chapter, page) = (number / PAGES_IN_FOLDER, number % PAGES_IN_FOLDER);
        let folder = folder.join(format!("part-{}/chapter-{chapter}", chapter / FOLDERS_IN_PART));
        let name = if page == 0 { "index.md".into() } else { format!("page-{page:02}.md") };
        let mut numbers = random.fork();
        let mut words = |count| {
            (0..count).filter_map(|_| random.choice(&vocabulary).copied()).collect::<Vec<_>>().join(" ")
        };
        let mut text = format!("---\ntitle: {} {number}\n---\n", words(3));
        for code in CODE {
            text += &format!("\n## {}\n\n{} *{}* {}.\n\n", words(4), words(30), words(2), words(20));
            text += &format!("{} `{}` [{}](index.md) {}.\n\n", words(15), words(1), words(2), words(25));
            if has_code {
                let code = code.replace("NAME", &words(3).replace(' ', "_")).replace("WORDS", &words(6));
                text += &(code.replace("NUMBER", &numbers.u32(..1000).to_string()) + "\n");
            }
        }
        fs::create_dir_all(&folder)?;
        fs::write(folder.join(name), text)?;
    }
    Ok(())
}

/// Copies the Markdown in `from`, so that the benchmark's edits never touch the user's files.
pub fn copy(from: &Path, to: &Path) -> Result<(), BoxError> {
    for file in markdown_under(from)? {
        let copy = to.join(file.strip_prefix(from)?);
        copy.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(copy, fs::read(file)?)?;
    }
    Ok(())
}

/// The Markdown files that are not hidden, sorted. It is an error if there are none.
pub fn markdown_under(folder: &Path) -> Result<Vec<PathBuf>, BoxError> {
    let mut files = files_under(folder)?;
    files.retain(|file| file.extension().is_some_and(|it| it == "md" || it == "markdown"));
    if files.is_empty() { Err(format!("{} has no Markdown", folder.display()).into()) } else { Ok(files) }
}

/// The files that are not hidden, sorted.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>, BoxError> {
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter();
    let visible = walk
        .filter_entry(|entry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let entries: Vec<_> = visible.collect::<Result<_, _>>()?;
    Ok(entries
        .into_iter()
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| entry.into_path())
        .collect())
}
