//! Files as people have them.

use crate::support::{Folder, example};

/// `text`, which has a line `é`, in each form that it may have been kept in.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{text}").encode_utf16().flat_map(unit).collect();
    let bytes = |text: String| text.chars().map(|c| c as u8).collect();
    vec![
        format!("\u{FEFF}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        bytes(text.into()),
        bytes(text.replace('é', "\u{82}\u{9B}\u{C4}")),
        bytes(text.replace('\n', "\u{9B}")),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("{text}\x1A\x1A\x1A\0\0").into(),
        text.replace("\n ", "\n\t\x0C\u{A0}").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_form_of_a_source_gives_the_same_result() {
    for dialect in compiler::DIALECTS {
        let (opener, closers) = dialect.comment();
        let text = format!("{}{opener} é {}\n", dialect.template, closers[0]);
        let run = |bytes: &[u8]| Folder::new().with("PROG.PAS", bytes).run("run PROG.PAS --log-ports").ok();
        let clean = run(text.as_bytes());
        forms(&text).iter().for_each(|form| assert_eq!(run(form), clean));
    }
}

#[test]
fn every_form_of_a_stimulus_and_of_a_hex_file_gives_the_same_result() {
    let folder = Folder::new().with("a.pas", example("stopwatch.pas"));
    folder.run("build a.pas").ok();
    let (hex, stimulus) = (String::from_utf8(folder.read("a.hex")).unwrap(), "# é\n 1ms T0 pulse 50ms\n 200ms stop\n");
    let run = |hex: &[u8], stimulus: &[u8]| {
        Folder::new().with("A.HEX", hex).with("s", stimulus).run("run A.HEX --stimulus s --log-ports").ok()
    };
    let clean = run(hex.as_bytes(), stimulus.as_bytes());
    assert!(clean.lines().count() > 3);
    forms(&hex).iter().zip(forms(stimulus)).for_each(|(hex, stimulus)| assert_eq!(run(hex, &stimulus), clean));
}

#[test]
fn what_cannot_be_a_source_is_refused_by_name() {
    let check = |bytes: &[u8]| Folder::new().with("a.pas", bytes).run("check a.pas --dialect r65");
    check(b"\x7FELF\x02\0\0\x03").fails(2, "binary file");
    check(&[b'\n'; 70_000]).fails(2, "65000 lines");
    check(&vec![b' '; 9 << 20]).fails(2, "8 MiB");
    check("program p; begin write(‘a’) end.".as_bytes()).fails(1, "the curly quote `‘`");
    check(b"program p; {$I a} begin end.").fails(1, "include");
}

#[test]
fn a_damaged_image_or_stimulus_is_loaded_or_refused() {
    let mut random = fastrand::Rng::with_seed(26);
    for target in compiler::Target::all() {
        for format in target.formats {
            let name = format!("a.{}", format.extension);
            let folder = Folder::new().with("a.pas", target.dialect.template);
            folder.run(&format!("build a.pas --target {} -o {name}", target.name)).ok();
            let (image, stimulus) =
                (folder.read(&name), b"0 poke RAM 32 1\n1ms keys 65\n2ms set PC 9\n3ms stop\n".to_vec());
            for round in 0..std::env::var("RETROIDE_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap()) {
                let mut files = [image.clone(), stimulus.clone()];
                let file = &mut files[round % 2];
                let (at, from) = (random.usize(..file.len()), random.usize(..file.len()));
                match random.u8(..3) {
                    0 => file.truncate(at),
                    1 => file[at] = file[from],
                    _ => file[at] = random.u8(..),
                }
                let folder = Folder::new().with(&name, &files[0]).with("s", &files[1]);
                let outcome = folder.run(&format!("run {name} --target {} --stimulus s --for 5ms", target.name));
                assert!([0, 2, 3].contains(&outcome.status), "{name} {round}: {outcome:?}");
            }
        }
    }
}
