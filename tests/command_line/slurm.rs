//! Job arrays on a real Slurm, which the test starts as one node on loopback. `scripts/test-slurm` runs it.

use std::fs::{self, File};
use std::net::TcpListener;
use std::process::{Child, Command};

use serde_json::{Value, json};

use crate::{AWKWARD, Folder, command, signal, wait_for};

/// Fewer than there are parts or runs.
const ARRAY_SIZE: usize = 3;

struct Cluster {
    folder: Folder,
    daemons: Vec<Child>,
}

fn configuration(folder: &str) -> String {
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [controller, node] = listeners
        .each_ref()
        .map(|listener| listener.local_addr().unwrap().port());
    let user = String::from_utf8(Command::new("id").arg("-un").output().unwrap().stdout).unwrap();
    let user = user.trim();
    format!(
        "ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={controller}
SlurmdPort={node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize={ARRAY_SIZE}
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
"
    )
}

impl Cluster {
    fn start() -> Self {
        let mut cluster = Self {
            folder: Folder::with(&[]),
            daemons: Vec::new(),
        };
        let folder = cluster.folder.0.path().to_str().unwrap().to_owned();
        fs::write(cluster.folder.path("slurm.conf"), configuration(&folder)).unwrap();
        ["state", "spool"]
            .iter()
            .for_each(|name| fs::create_dir(cluster.folder.path(name)).unwrap());
        cluster.ask("mungekey -c -k munge.key").unwrap();
        let files = ["key-file", "pid-file", "seed-file", "socket"];
        let files =
            files.map(|file| format!("--{file}={folder}/munge.{}", file.trim_end_matches("-file")));
        cluster.launch(&format!("munged -F -f {}", files.join(" ")));
        wait_for("munged", || {
            cluster.folder.path("munge.socket").exists().then_some(())
        });
        cluster.launch("slurmctld -D");
        cluster.launch("slurmd -D -N localhost");
        wait_for("an idle node", || {
            cluster
                .ask("sinfo -h -o %t")
                .filter(|state| state.trim() == "idle")
        });
        cluster
    }

    /// Without `SLURM_CONF`, a command would look for some other cluster.
    fn connected(&self, mut command: Command) -> Command {
        command
            .env_clear()
            .env("PATH", "/usr/sbin:/usr/bin:/sbin:/bin")
            .current_dir(self.folder.0.path());
        command.env("SLURM_CONF", self.folder.path("slurm.conf"));
        command
    }

    fn tool(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut tool = self.connected(Command::new(words.next().unwrap()));
        tool.args(words);
        tool
    }

    fn launch(&mut self, line: &str) {
        let log = File::options()
            .create(true)
            .append(true)
            .open(self.folder.path("daemons.log"))
            .unwrap();
        self.daemons.push(
            self.tool(line)
                .stdout(log.try_clone().unwrap())
                .stderr(log)
                .spawn()
                .unwrap(),
        );
    }

    /// The output of one of Slurm's commands, if it succeeds.
    fn ask(&self, line: &str) -> Option<String> {
        let output = self
            .tool(line)
            .output()
            .ok()
            .filter(|output| output.status.success())?;
        String::from_utf8(output.stdout).ok()
    }

    /// Runs stabsym, with the awkward folder in place of the word `DIR`.
    fn stabsym(&self, line: &str) -> String {
        let (before, after) = line.split_once(" DIR").unwrap();
        let mut stabsym = self.connected(command(self.folder.0.path(), before));
        let output = stabsym
            .arg(AWKWARD)
            .args(after.split_whitespace())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// The process of a task of the array `job`, once it runs stabsym.
    fn process_of(&self, job: &str, task: usize) -> u32 {
        let marks = [
            format!("SLURM_CONF={}\0", self.folder.path("slurm.conf").display()),
            format!("SLURM_ARRAY_JOB_ID={job}\0"),
            format!("SLURM_ARRAY_TASK_ID={task}\0"),
        ];
        let is_task = |entry: fs::DirEntry| {
            fs::read_to_string(entry.path().join("comm"))
                .ok()
                .filter(|name| name == "stabsym\n")?;
            let environment = fs::read_to_string(entry.path().join("environ")).ok()?;
            marks
                .iter()
                .all(|mark| environment.contains(mark))
                .then(|| entry.file_name().to_str()?.parse().ok())?
        };
        wait_for("a task to start", || {
            fs::read_dir("/proc").unwrap().flatten().find_map(is_task)
        })
    }

    /// Submits with `line`, kills task 0, cancels task 1 once it has logged something, and waits for the rest.
    fn submit_and_lose_two_tasks(&self, line: &str) {
        let job = self
            .stabsym(&format!("{line} -- --parsable"))
            .trim()
            .to_owned();
        let log = self.folder.path(&format!("{AWKWARD}/logs/{job}_1.log"));
        std::thread::scope(|scope| {
            scope.spawn(|| signal("KILL", self.process_of(&job, 0)));
            wait_for("a task's log", || {
                fs::metadata(&log).ok().filter(|file| file.len() > 0)
            });
            self.ask(&format!("scancel {job}_1")).unwrap();
        });
        self.drain();
        let states = self
            .ask(&format!("squeue -h -r -t all -j {job} -S i -o %T"))
            .unwrap();
        assert_eq!(states, "FAILED\nCANCELLED\nCOMPLETED\n");
        let log = fs::read_to_string(log).unwrap();
        assert!(log.contains("CANCELLED AT"), "no notice of Slurm's: {log}");
    }

    fn drain(&self) {
        wait_for("an empty queue", || {
            self.ask("squeue -h").filter(String::is_empty)
        });
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!(
                "{}",
                fs::read_to_string(self.folder.path("daemons.log")).unwrap_or_default()
            );
            self.ask("scancel --partition=main");
        }
        for daemon in self.daemons.iter_mut().rev() {
            signal("TERM", daemon.id());
            daemon.wait().ok();
        }
    }
}

#[test]
#[ignore = "needs Slurm; scripts/test-slurm runs it"]
fn a_job_survives_a_cancelled_and_a_killed_task() {
    let cluster = Cluster::start();
    cluster.folder.text("generate monotone 8 --out graph");
    cluster.stabsym("split graph --parts 6 --out DIR");
    cluster.submit_and_lose_two_tasks("work DIR --slurm");
    let merged = || serde_json::from_str::<Value>(&cluster.stabsym("merge DIR --json")).unwrap();
    let early = merged();
    assert!(
        early["status"] == "incomplete" && early["bound"].as_u64() > Some(23),
        "{early}"
    );
    assert!(
        early["parts"]["open"][0] == 0 && early["parts"]["done"].as_u64() >= Some(2),
        "{early}"
    );

    cluster.stabsym("work DIR --slurm -- --time=10 --array=1-2%1");
    cluster.drain();
    let result = merged();
    assert_eq!(
        (
            &result["status"],
            &result["value"],
            &result["parts"]["left"]
        ),
        (&json!("optimal"), &json!(23), &json!(0))
    );
    assert!(!cluster.folder.path("hacked").exists());
}

#[test]
#[ignore = "needs Slurm; scripts/test-slurm runs it"]
fn a_campaign_survives_a_cancelled_and_a_killed_task() {
    let cluster = Cluster::start();
    // Task 1 logs its quick first run, and is cancelled in its second.
    fs::write(
        cluster.folder.path("a.test"),
        "1zc.1024\n1et.256\n1tc.512\n1et.512\n1zc.2048\n",
    )
    .unwrap();
    let bench = "bench a.test --time-limit 4 --out DIR --slurm";
    cluster.submit_and_lose_two_tasks(bench);
    assert_eq!(
        cluster.folder.json_files(AWKWARD),
        ["1et.256+default+0.json", "1tc.512+default+0.json"]
    );
    let job = cluster.stabsym(&format!("{bench} --max-tasks 1 -- --parsable"));
    cluster.drain();
    // Three runs of at most 34 s, and a minute to spare.
    let time_limits = cluster.ask(&format!("squeue -h -r -t all -j {} -o %l", job.trim()));
    assert_eq!(time_limits.unwrap(), "3:00\n");
    assert_eq!(cluster.folder.json_files(AWKWARD).len(), 5);
    assert!(
        cluster
            .stabsym("report DIR --format csv")
            .contains("\ndefault,3,")
    );
}

#[test]
#[ignore = "needs Slurm; scripts/test-slurm runs it"]
fn a_task_with_a_whole_node_uses_all_its_cores() {
    let cluster = Cluster::start();
    cluster.folder.text("generate code 2 10 4 --out graph");
    cluster.stabsym("split graph --parts 2 --out DIR --set stabsym/symmetry/subgraphs=FALSE");
    let job = cluster.stabsym("work DIR --slurm --max-tasks 1 -- --exclusive --parsable");
    let process = cluster.process_of(job.trim(), 0);
    let arguments = fs::read_to_string(format!("/proc/{process}/cmdline")).unwrap();
    cluster.ask(&format!("scancel {}", job.trim())).unwrap();
    cluster.drain();
    assert!(arguments.ends_with("--threads\x002\0"), "{arguments:?}");
}
