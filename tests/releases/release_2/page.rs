//! The routes of `papu ui`. `page.jsonl` has requests in the order in which they were made, and
//! release 2's replies, with long texts cut short. The lines of a search are merged into one reply,
//! without `progress`, which only a slow search sends.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::desk::Desk;
use crate::recorded::{is_whole, losses, lost_keys, records};

/// Stands for the random key of what the server stored last.
const KEY: &str = "KEY";
const KEYS: [&str; 2] = ["/table/file", "/problem/draft/costs"];

/// The parts of a reply that are data. Of the others, only the keys and types must stay.
const DATA: [&str; 5] =
    ["/problem/draft", "/table/preview", "/contract", "/fault/field", "/fault/place"];

/// The gap of the recorded search.
const GAP: f64 = 0.01;

#[derive(Deserialize)]
struct Exchange {
    route: String,
    /// For the route `file`, the file's text.
    request: Value,
    status: u16,
    reply: Value,
}

/// A page that is being served, until this is dropped.
struct Served {
    papu: Child,
    host: String,
    token: String,
}

impl Served {
    fn new(desk: &Desk) -> Self {
        let mut command = desk.command("ui types.csv --no-open --port 0");
        let papu = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut served = Self { papu, host: String::new(), token: String::new() };
        let output = BufReader::new(served.papu.stdout.take().unwrap());
        let address = output.lines().next().unwrap().unwrap();
        let (port, token) =
            address.strip_prefix("http://127.0.0.1:").unwrap().split_once("/?token=").unwrap();
        (served.host, served.token) = (format!("127.0.0.1:{port}"), token.into());
        served
    }

    /// The status and the body. Under HTTP/1.0 a body does not come in chunks.
    fn ask(&self, request: &str, token: &str, body: &str) -> (u16, String) {
        let (host, length) = (&self.host, body.len());
        let headers =
            format!("Host: {host}\r\nAuthorization: Bearer {token}\r\nContent-Length: {length}");
        let (mut connection, mut response) = (TcpStream::connect(host).unwrap(), String::new());
        let message = format!("{request} HTTP/1.0\r\n{headers}\r\n\r\n{body}");
        connection.write_all(message.as_bytes()).unwrap();
        connection.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.papu.kill().and_then(|()| self.papu.wait()).unwrap();
    }
}

fn merged(lines: &str) -> Value {
    let parsed = |line| serde_json::from_str::<Map<String, Value>>(line).unwrap();
    Value::Object(lines.lines().flat_map(parsed).collect())
}

/// The `value` of every choice that a control offers.
fn choices(offered: &Value) -> Vec<&Value> {
    match offered {
        Value::Array(groups) => groups.iter().flat_map(choices).collect(),
        choice => Vec::from_iter(choice.get("value")),
    }
}

fn lost_from(old: &Value, new: &Value) -> Vec<String> {
    let mut lost = lost_keys(old, new);
    let both = |place: &str| old.pointer(place).zip(new.pointer(place));
    for place in DATA {
        let changed = both(place).filter(|(old, new)| !is_whole(old, new));
        lost.extend(changed.map(|(old, new)| format!("{place}: {old} became {new}")));
    }
    for (old, new) in ["/file", "/result/file"].into_iter().filter_map(both) {
        // A table stays a text.
        let [old, new] = [old, new].map(|f| f.as_str().unwrap().parse().unwrap_or(f.clone()));
        lost.extend(losses(&old, &new, GAP));
    }
    for (old, new) in ["/classes", "/objectives", "/examples"].into_iter().filter_map(both) {
        let gone = choices(old).into_iter().filter(|choice| !choices(new).contains(choice));
        lost.extend(gone.map(Value::to_string));
    }
    lost
}

#[test]
fn every_route_takes_its_request_and_keeps_its_reply() {
    let desk = Desk::new(2);
    let (served, mut key) = (Served::new(&desk), KEY.to_string());
    for Exchange { route, request, status, reply } in records(2, "page.jsonl") {
        let body = match &request {
            Value::String(file) if route == "file" => file.clone(),
            request => request.to_string().replace(KEY, &key),
        };
        let (found, text) = served.ask(&format!("POST /api/{route}"), &served.token, &body);
        assert_eq!(found, status, "{route} {request}: {text}");
        let new = merged(&text);
        if let Some(stored) = KEYS.iter().find_map(|place| new.pointer(place)?.as_str()) {
            key = stored.into();
        }
        let lost = lost_from(&reply, &merged(&text.replace(&key, KEY)));
        assert_eq!(lost, [""; 0], "{route} {request}");
    }
}

#[test]
fn the_page_needs_no_token_and_the_routes_need_a_post_with_one() {
    let desk = Desk::new(2);
    let served = Served::new(&desk);
    let (status, page) = served.ask("GET /", "", "");
    assert!(status == 200 && page.contains("<html"), "{page}");
    assert_eq!(served.ask("GET /nothing", "", "").0, 404);
    assert_eq!(served.ask("GET /api/start", &served.token, "").0, 405);
    let (status, refusal) = served.ask("POST /api/start", "", "");
    assert!(status == 403 && merged(&refusal)["fault"]["message"].is_string(), "{refusal}");
}
