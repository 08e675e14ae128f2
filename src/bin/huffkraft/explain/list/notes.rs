//! What is no part of a list: comments, Markdown's fences and YAML's marker.

const LINE_ENDS: [char; 2] = ['\r', '\n'];

/// `text` without its notes. Every line keeps its number.
pub fn blank_out(text: &str) -> String {
    let parts = text.split_inclusive(LINE_ENDS).flat_map(|line| {
        let (content, end) = line.split_at(line.trim_end_matches(LINE_ENDS).len());
        [without_note(content), end]
    });
    parts.collect()
}

fn without_note(line: &str) -> &str {
    let language = line.trim().strip_prefix("```");
    let is_fence = language.is_some_and(|name| name.chars().all(char::is_alphabetic));
    if is_fence || line.trim() == "---" || is_comment(line) {
        return "";
    }
    let follows_value = |before: &str| before.trim_end().ends_with(|c: char| c.is_ascii_digit());
    // In a table, `# ` may be part of a cell.
    let ends_pair = |&(before, after): &(&str, &str)| {
        before.contains(['=', ':'])
            && !before.contains('"')
            && follows_value(before)
            && is_comment(after)
    };
    line.find(" # ").map(|at| line.split_at(at)).filter(ends_pair).map_or(line, |(pair, _)| pair)
}

fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    let comment = text.strip_prefix("# ").or_else(|| text.strip_prefix("// "));
    // In `# 45` and `# = 4e5`, the mark is a symbol.
    let is_prose = |c: char| c.is_alphabetic() && c != 'e' || !c.is_ascii();
    comment.is_some_and(|rest| {
        !rest.trim_start().starts_with(['=', ':', ',', ';', '|']) && rest.contains(is_prose)
    })
}
