//! The inputs that fuzzing has kept, through the bodies of its targets.

mod common;
mod fuzzed;

/// Each line of a corpus is one input, percent-encoded.
fn replay(target: &str, check: fn(&[u8])) {
    let path = format!("{}/../../fuzz/corpus/{target}.txt", env!("CARGO_MANIFEST_DIR"));
    let corpus = std::fs::read_to_string(path).unwrap();
    assert!(!corpus.is_empty());
    for line in corpus.lines() {
        println!("{line}");
        let mut parts = line.split('%');
        let mut data: Vec<u8> = parts.next().unwrap().into();
        for (hex, plain) in parts.map(|part| part.split_at(2)) {
            data.push(u8::from_str_radix(hex, 16).unwrap());
            data.extend(plain.bytes());
        }
        check(&data);
    }
}

#[test]
fn kernels_equal_the_brute_force() {
    replay("kernels", fuzzed::kernels::check);
}

#[test]
fn streams_equal_the_brute_force() {
    replay("stream", fuzzed::stream::check);
}
