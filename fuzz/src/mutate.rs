//! Changing bytes seldom turns a number into an extreme one, so some changes do just that.

const EXTREMES: [&str; 16] = [
    "0",
    "1",
    "2",
    "0.5",
    "1e-9",
    "1e-17",
    "1e-99",
    "1e-300",
    "5e-324",
    "1e9",
    "1e17",
    "1e50",
    "1e100",
    "1.000000001",
    "0.9999999999999999",
    "9007199254740993",
];

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    match with_extreme(&data[..size], seed as usize).filter(|changed| changed.len() <= most) {
        Some(changed) => {
            data[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
});

/// For three seeds in four, the input with one of its numbers replaced.
fn with_extreme(input: &[u8], seed: usize) -> Option<Vec<u8>> {
    let (turn, value, place) = (seed % 4, seed / 4 % EXTREMES.len(), seed / 64);
    let begins = |&at: &usize| input[at].is_ascii_digit() && b" ,;\t[>-".contains(&input[at - 1]);
    let starts = Vec::from_iter((1..input.len()).filter(begins));
    let start = starts[place.checked_rem(starts.len()).filter(|_| turn > 0)?];
    let length = input[start..].iter().take_while(|b| b"0123456789.e-".contains(b)).count();
    Some([&input[..start], EXTREMES[value].as_bytes(), &input[start + length..]].concat())
}
