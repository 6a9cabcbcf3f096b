//! Diagnostics in the words of the manual's Appendix D.

use crate::{Diagnostic, Severity, Sources};

/// By our code, and a piece of our message where one code has several. `%` is the text at fault.
const WORDS: &[(&str, &str, &str)] = &[
    ("odd-base", "", "BASE OF % IS NOT 2, 8 OR 16"),
    ("case-shifted", "", "CASE STATEMENT CODE IS SHIFTED TO NEXT PAGE"),
    ("goto-leaves-procedure", "", "GOTO % POSSIBLE PSW ERROR"),
    ("handler-called", "", "% INTERRUPT HANDLER REFERENCED"),
    ("handler-twice", "", "INTERRUPT REDEFINED BY %"),
    ("ignored-text", "after the end", "LINES FOLLOWING END OF PROGRAM IGNORED"),
    ("in-temporaries", "", "% LOCATED WITHIN COMPILER TEMPORARIES"),
    ("in-stack", "", "% LOCATED WITHIN PROGRAM STACK"),
    ("origin-backwards", "", "ORIGIN LESS THAN LOCATION"),
    ("redefined", "", "% REDEFINED BY PROGRAM"),
    ("rom-uninitialised", "", "ROM VARIABLE % NOT INITIALIZED"),
    ("too-few-values", "", "TOO FEW VALUES SPECIFIED FOR %"),
    ("unused-label", "", "UNREFERENCED LABEL : %"),
    ("unused-procedure", "", "UNREFERENCED PROCEDURE %"),
    ("address-required", "ROM", "GLOBAL ROM REQUIRES ADDRESS"),
    ("address-required", "", "ADDRESS SPECIFICATION REQUIRED FOR %"),
    ("index-expected", "", "ARRAY REFERENCE EXPECTED FOR %"),
    ("out-of-range", "a page of ROM", "ILLEGAL ADDRESS REFERENCE %"),
    ("out-of-range", "", "CONSTANT EXCEEDS RANGE FOR %"),
    ("control-variable-changed", "", "CONTROL VARIABLE % IS REDEFINED"),
    ("bad-number", "no digit ", "DIGIT GREATER THAN BASE IN %"),
    ("bad-number", "a base is", "ILLEGAL BASE SPECIFIED IN %"),
    ("undefined-forward", "", "FORWARD PROCEDURE % NOT DEFINED"),
    ("declared-twice", "", "IDENTIFIER % DECLARED TWICE"),
    ("undeclared", "", "IDENTIFIER % NOT DECLARED"),
    ("illegal-character", "", "ILLEGAL CHARACTER %"),
    ("bad-memory", "", "ILLEGAL MEMORY REFERENCE %"),
    ("string-not-allowed", "", "ILLEGAL STRING REFERENCE"),
    ("string-too-long", "", "MAXIMUM STRING LENGTH 255 EXCEEDED"),
    ("index-out-of-range", "", "INDEX % OUT OF BOUNDS"),
    ("not-an-array", "", "INVALID ARRAY REFERENCE FOR %"),
    ("bad-bit", "Booleans", "INVALID BIT BOOLEAN REFERENCE"),
    ("unknown-type", "in brackets", "INVALID BIT BOOLEAN REFERENCE"),
    ("bad-bit", "", "INVALID BIT REFERENCE %"),
    ("not-a-variable", "", "INVALID EXPRESSION REFERENCE"),
    ("bad-control-variable", "", "INVALID LOOP CONTROL VARIABLE %"),
    ("unknown-type", "", "INVALID TYPE SPECIFICATION %"),
    ("not-a-constant", "", "% IS NOT A CONSTANT"),
    ("too-many-arguments", "", "ARGUMENTS: THIS IS NOT A PREDECLARED PROCEDURE"),
    ("bounds-reversed", "", "LOW BOUND EXCEEDS HIGH BOUND"),
    ("label-twice", "declared", "MULTIDECLARED LABEL : %"),
    ("label-twice", "", "MULTIDEFINED LABEL : %"),
    ("case-label-twice", "", "MULTIDEFINED CASE LABEL : %"),
    ("bad-string", "at least one", "NULL STRING INVALID"),
    ("page-boundary", "", "PAGE BOUNDARY ERROR ENCOUNTERED"),
    ("read-only", "", "READ ONLY VARIABLE %"),
    ("rom-redefined", "", "REDEFINED ROM AT LOCATION"),
    ("bad-argument", "", "REFERENCE MUST BE ANOTHER THAN %"),
    ("runaway-comment", "", "RUNAWAY NESTED COMMENT"),
    ("too-complicated", "", "STATEMENT TOO COMPLICATED"),
    ("too-many-values", "", "TOO MANY VALUES SPECIFIED FOR %"),
    ("type-mismatch", "", "ANOTHER TYPE IS EXPECTED"),
    ("assignment-mismatch", "", "THIS TYPE IS UNEXPECTED"),
    ("undeclared-label", "", "UNDECLARED LABEL : %"),
    ("undefined-label", "", "UNDEFINED LABEL : %"),
    ("not-a-procedure", "", "UNEXPECTED IDENTIFIER %"),
    ("expected-symbol", "is a variable, so", "UNEXPECTED IDENTIFIER %"),
    ("unexpected-end", "", "<EOF> ENCOUNTERED DURING RECOVERY"),
];

/// The manual's words, and then our own, which have the particulars.
pub fn lines(diagnostic: &Diagnostic, sources: &Sources) -> Vec<String> {
    let Diagnostic { severity, code, span, message, help, .. } = diagnostic;
    let class = match severity {
        Severity::Warning => "WARNING",
        _ if code.starts_with("expected") || ["unexpected-end", "parentheses"].contains(&code.as_str()) => {
            "SYNTAX ERROR"
        }
        _ => "SEMANTIC ERROR",
    };
    let hints = format!("{message} {}", help.as_deref().unwrap_or_default());
    let words = WORDS.iter().find(|known| known.0 == code && hints.contains(known.1));
    let words = words
        .map(|known| format!(": {}", known.2.replace('%', &sources.text(*span).to_uppercase())))
        .unwrap_or_default();
    let own = [message].into_iter().chain(help).map(|text| format!("    {text}"));
    [format!("*** {class} AT LINE {}{words}", sources.line(*span))].into_iter().chain(own).collect()
}
