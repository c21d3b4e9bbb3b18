//! A refusal offers the flags that read the table.

use papu::{Problem, Result};

use crate::flags::{log, rows, table};

/// The flags at the end of the error, as they are printed.
#[track_caller]
fn offered(result: Result<Problem>) -> String {
    let message = result.unwrap_err().to_string();
    let (_, advice) = message.split_once("To read it").unwrap_or_else(|| panic!("{message}"));
    advice[advice.find("--").unwrap()..].split(" (put in").next().unwrap().into()
}

#[test]
fn a_leaderboard_is_offered_flags_that_read_it() {
    for (text, flags, read) in [
        (
            "model,n_tasks,seconds,solved,price\na,40,3,10,1\nb,50,9,45,\nc,50,9,35,4\n",
            "--outcomes solved --total n_tasks --rewards 0,100 --cost price --skip-missing",
            "a: 30 10; c: 15 35",
        ),
        (
            "Model;Size;Accuracy (%);Cost\na;7;25,5;1\nb;70;80;4\n",
            "--outcomes \"success=[Accuracy (%)]/100\" --rewards 0,100",
            "a: p 0.745 0.255; b: p 0.2 0.8",
        ),
        (
            "model,tier,year,on time,late\na,low,2024,60%,40%\na,high,2023,90%,10%\n",
            "--action model,tier --outcomes \"late,on time\" --rewards 0,100 --costs 1,2",
            "a / low: p 0.4 0.6; a / high: p 0.1 0.9",
        ),
    ] {
        assert_eq!(offered(table(text, "")), flags);
        assert_eq!(rows(table(text, &flags.replace('"', ""))), read);
    }
}

#[test]
fn a_log_is_offered_flags_that_read_it() {
    for (text, flags, read) in [
        (
            "task,model,correct,usd\nt1,a,True,1\nt2,a,False,2\nt1,b,True,3\n",
            "--action model --outcome correct --rewards false=0,true=100 --cost usd",
            "a: 1 1; b: 0 1",
        ),
        (
            "carrier,promised,delivered at,cost\na,2024-01-02,2024-01-03,1\na,2024-01-04,2024-01-04,2\n",
            "--action carrier --outcome \"[delivered at]<=promised\" --rewards false=0,true=100",
            "a: 1 1",
        ),
        (
            "supplier,defects,cost\na,0.5,1\na,2.5,2\nb,0.1,3\n",
            "--action supplier --outcome defects --bins 0.5 --rewards 100,0",
            "a: 0 2; b: 1 0",
        ),
        (
            "task,x,y\nt1,0,1\nt2,1,1\n",
            "--actions x,y --rewards 0=0,1=100 --costs 1,2",
            "x: 1 1; y: 0 2",
        ),
    ] {
        assert_eq!(offered(log(text, "")), flags);
        assert_eq!(rows(log(text, &flags.replace('"', ""))), read);
    }
    let trials = "model,ok,cost\na,true,1\na,false,2\n";
    assert!(table(trials, "").unwrap_err().to_string().contains("`papu estimate` with --action"));
}

#[test]
fn flags_that_would_not_read_it_are_not_offered() {
    let message = table("model,fail,pass,cost\na,1,9,12k\n", "").unwrap_err().to_string();
    assert!(!message.contains("To read it"), "{message}");
}
