//! The public Rust API of release 0.1.0 (commit e953ee1): every path, signature, field, variant and trait.
//!
//! Nothing here runs. The test is that it compiles, so add to it after a release, and never change a line.

#![allow(dead_code, deprecated, clippy::type_complexity, reason = "it spells out old signatures")]

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::ops::{ControlFlow, Index, Range, RangeInclusive};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use serde::Serialize;
use serde::de::DeserializeOwned;
use wildsets_common::counting::{Error, Host, Options};
use wildsets_common::graph::Names;
use wildsets_common::query::QueryError;
use wildsets_common::rows::{Row, Rows, Tally};
use wildsets_common::search::{Harvest, Keep, Plan, Sink};
use wildsets_common::{BigUint, Family, Graph, Query, Vertex, Window};

/// Each item has its type.
macro_rules! items {
    ($($item:expr => $type:ty;)*) => { $(let _: $type = $item;)* };
}

/// Each struct or variant has these fields, of these types.
macro_rules! fields {
    ($($type:ty $(as $variant:ident)? { $($name:ident: $field:ty),* })*) => {
        $({
            type T = $type;
            #[allow(irrefutable_let_patterns)]
            let _ = |value: &T| {
                if let T$(::$variant)? { $($name,)* .. } = value {
                    $(let _: &$field = $name;)*
                }
            };
        })*
    };
}

/// Each of the types has the traits.
macro_rules! traits {
    ($([$($type:ty),*]: ($($bounds:tt)*);)*) => {
        $({
            fn has<T: $($bounds)*>() {}
            $(has::<$type>();)*
        })*
    };
}

type Out = Vec<u8>;
type Flow = ControlFlow<()>;

fn graph(graph: &Graph, names: &Names, geodesics: &wildsets_common::graph::Geodesics<'_>) {
    use wildsets_common::graph::classes::{Effort, Structure};
    use wildsets_common::graph::{self, Geodesics, GraphError, Paths};
    items! {
        |graph: graph::Graph, v: graph::Vertex| (graph, v) => fn(Graph, u32) -> (Graph, Vertex);
        Graph::new => fn(Names, &[(Vertex, Vertex)]) -> Result<Graph, GraphError>;
        Graph::numbered => fn(usize, &[(Vertex, Vertex)]) -> Result<Graph, GraphError>;
        [Graph::vertex_count, Graph::edge_count] => [fn(&Graph) -> usize; 2];
        Graph::vertices => fn(&Graph) -> Range<Vertex>;
        &graph.edges() => &dyn Iterator<Item = (Vertex, Vertex)>;
        Graph::neighbours => fn(&Graph, Vertex) -> &[Vertex];
        Graph::degree => fn(&Graph, Vertex) -> usize;
        Graph::adjacent => fn(&Graph, Vertex, Vertex) -> bool;
        Graph::names => fn(&Graph) -> &Names;
        Names::numbered => fn(Range<usize>) -> Names;
        Names::push => fn(&mut Names, &str) -> Vertex;
        Names::len => fn(&Names) -> usize;
        Names::is_empty => fn(&Names) -> bool;
        &names.iter() => &dyn ExactSizeIterator<Item = &str>;
        Names::find => fn(&Names, &str) -> Option<Vertex>;
        Geodesics::to(graph, 0 as Vertex) => Geodesics<'_>;
        Geodesics::aim => fn(&mut Geodesics<'static>, Vertex);
        geodesics.sources() => &[Vertex];
        Geodesics::distance => fn(&Geodesics<'static>, Vertex) -> Option<u32>;
        geodesics.count(|_: Vertex| true) => BigUint;
        geodesics.paths(0 as Vertex) => Paths<'_>;
        geodesics.paths(0).advance() => Option<&[Vertex]>;
        [Effort::Quick, Effort::Exact] => [Effort; 2];
        Structure::of => fn(&Graph, Effort) -> Structure;
    }
    fields! {
        GraphError as NoSuchVertex { vertex: Vertex, count: usize }
        Structure { components: usize, diameter: RangeInclusive<u32>, tree: bool, chordal: bool }
        Structure { distance_hereditary: bool, ptolemaic: bool, geodetic: Option<bool>, block_graph: bool }
    }
    traits! {
        [Graph, Names, GraphError, Effort, Structure]: (Debug + Clone + Eq + Send + Sync);
        [Geodesics<'_>, Paths<'_>]: (Debug + Clone + Send + Sync);
        [Names]: (Default + Index<Vertex, Output = str> + FromIterator<String> + FromIterator<&'static str>);
        [Paths<'_>]: (Iterator<Item = Vec<Vertex>>);
        [GraphError]: (StdError);
        [Effort]: (Copy);
    }
}

fn query() {
    use wildsets_common::query::{self, Decimal, Engine, Weights};
    items! {
        [Family::Metric, Family::Convex, Family::Connected, Family::Accessible] => [query::Family; 4];
        Family::ALL => &[Family];
        Family::name => fn(Family) -> &'static str;
        [Engine::Default, Engine::Superclause] => [Engine; 2];
        Engine::ALL => &[Engine];
        Engine::name => fn(Engine) -> &'static str;
        |min, max| Window { min, max } => fn(usize, usize) -> query::Window;
        Window::contains => fn(Window, usize) -> bool;
        Window::room => fn(Window, usize, usize) -> Range<usize>;
        Query::new => fn(Family) -> query::Query;
        Query::window => fn(&Query, &Graph) -> Window;
        Query::validate => fn(&Query, &Graph) -> Result<(), QueryError>;
        [QueryError::UnknownFamily, QueryError::UnknownEngine, QueryError::NotDecimal] => [fn(String) -> _; 3];
        [QueryError::IncludedAndExcluded, QueryError::ZeroWeight] => [fn(String) -> _; 2];
        QueryError::NoSuchVertex => fn(Vertex) -> _;
        QueryError::TooManyDigits => QueryError;
        |of, max| Weights { of, max } => fn(Vec<u128>, u128) -> _;
        Weights::from_decimals => fn(&[Decimal], Decimal) -> Result<Weights, QueryError>;
        Weights::slack => fn(&Weights, Vec<Vertex>) -> Option<u128>;
    }
    fields! {
        Query { family: Family, min_size: usize, max_size: Option<usize>, engine: Engine }
        Query { include: Vec<Vertex>, exclude: Vec<Vertex>, weights: Option<Weights> }
        QueryError as InvertedWindow { min: usize, max: usize }
        QueryError as WeightCount { weights: usize, vertices: usize }
    }
    traits! {
        [Family, Engine, Window, Query, Weights, Decimal, QueryError]: (Debug + Clone + Eq + Send + Sync);
        [Family, Engine, Window, Query, Weights]: (Serialize + DeserializeOwned);
        [Family, Engine, Decimal]: (Copy + FromStr<Err = QueryError>);
        [Family, Engine]: (Default + Hash);
        [Family]: (Display);
        [Window]: (Copy);
        [Query]: (Default);
        [QueryError]: (StdError);
    }
}

fn rows(rows: &Rows, tally: &Tally) {
    use wildsets_common::rows::Members;
    items! {
        |ones, twos| Row { ones, twos } => fn(&'static [Vertex], &'static [Vertex]) -> Row<'static>;
        Row::count => fn(Row<'static>, Window) -> BigUint;
        Row::contains => fn(Row<'static>, &[Vertex], Window) -> bool;
        Row::members => fn(Row<'static>, Window) -> Members;
        Members::advance => fn(&mut Members) -> Option<&[Vertex]>;
        Rows::push => fn(&mut Rows, Vec<Vertex>, Range<Vertex>);
        [Rows::len, Rows::bytes] => [fn(&Rows) -> usize; 2];
        Rows::is_empty => fn(&Rows) -> bool;
        Rows::clear => fn(&mut Rows);
        &rows.iter() => &dyn ExactSizeIterator<Item = Row<'_>>;
        Tally::add => fn(&mut Tally, usize, usize, u64);
        Tally::merge => fn(&mut Tally, &Tally);
        &tally.shapes() => &dyn Iterator<Item = (usize, usize, u64)>;
        Tally::rows => fn(&Tally) -> u64;
        Tally::sets => fn(&Tally, Window) -> BigUint;
        Tally::by_size => fn(&Tally, Window) -> Vec<BigUint>;
    }
    traits! {
        [Row<'_>, Rows, Tally, Members]: (Debug + Clone + Send + Sync);
        [Row<'_>]: (Copy + Ord + Hash);
        [Rows]: (Default + Eq);
        [Tally]: (Default + PartialEq);
        [Members]: (Iterator<Item = Vec<Vertex>>);
    }
}

fn formats() {
    use wildsets_common::formats::Format::*;
    use wildsets_common::formats::{
        self, Format, Graphs, Loaded, Options, ReadError, UnknownFormat, WeightTable,
    };
    items! {
        formats::open => fn(PathBuf, &Options) -> Result<Graphs<'static>, ReadError>;
        formats::read => fn(io::Empty, &str, &Options) -> Result<Graphs<'static>, ReadError>;
        Graphs::format => fn(&Graphs<'static>) -> Format;
        [EdgeList, Csv, AdjacencyList, Matrix, Graph6, Sparse6, Dimacs, Pace, Metis] => [Format; 9];
        [MatrixMarket, Pajek, Gml, GraphMl, Gexf, Dot, Sif, Json] => [Format; 8];
        Format::ALL => &[Format];
        Format::name => fn(Format) -> &'static str;
        ReadError::line => fn(&ReadError) -> Option<usize>;
        ReadError::io_kind => fn(&ReadError) -> Option<io::ErrorKind>;
        WeightTable::open => fn(PathBuf, &Options) -> Result<WeightTable, ReadError>;
        WeightTable::weights => fn(&WeightTable, &Names) -> Result<Vec<wildsets_common::query::Decimal>, ReadError>;
    }
    fields! {
        Options { format: Option<Format>, encoding: Option<String>, header: Option<bool> }
        Options { columns: Option<[String; 2]>, delimiter: Option<char> }
        Loaded { graph: Graph, warning: Option<String> }
    }
    traits! {
        [Options, Loaded, WeightTable, Format, ReadError, UnknownFormat]: (Debug + Clone + Send + Sync);
        [ReadError, UnknownFormat]: (StdError + Eq);
        [Format]: (Copy + Eq + Hash + Display + FromStr<Err = UnknownFormat>);
        [Graphs<'_>]: (Send + Iterator<Item = Result<Loaded, ReadError>>);
        [Options]: (Default);
    }
}

fn answer(reader: &mut wildsets_common::answer::Reader<'_>) {
    use wildsets_common::answer::{self, Fingerprint, Footer, Header, Line, Reader, Start, Style, Writer};
    use wildsets_common::formats::ReadError;
    items! {
        answer::VERSION => u32;
        [Style::Text, Style::Json, Style::Csv] => [Style; 3];
        Fingerprint::of => fn(&Graph) -> Fingerprint;
        Header::new => fn(&Graph, &Query) -> Header;
        Header::window => fn(&Header) -> Window;
        Footer::new => fn(&Tally, Window, bool) -> Footer;
        Footer::write => fn(&Footer, Style, &mut Out) -> io::Result<()>;
        Writer::start => fn(&Header, Style, &mut Out) -> io::Result<Writer>;
        Writer::row => fn(&mut Writer, Row<'_>, &mut dyn io::Write) -> io::Result<()>;
        Writer::harvest => fn(&Writer, &Harvest, &mut dyn io::Write) -> io::Result<()>;
        Reader::open => fn(PathBuf) -> Result<Reader<'static>, ReadError>;
        Reader::new => fn(io::Empty, &str) -> Result<Reader<'static>, ReadError>;
        (reader.name(), reader.line()) => (&str, usize);
        reader.start() => Result<Option<Start>, ReadError>;
        reader.advance() => Result<Line<'_>, ReadError>;
        Start::Rows => fn(Header, Style) -> Start;
        Start::Count => fn(_) -> Start;
        |line| match line { Line::Row(row) => Ok(row), Line::End(end) => Err(end) } => fn(Line) -> Result<Row, Footer>;
    }
    fields! {
        Header { names: Names, fingerprint: Fingerprint, query: Query, stamp: Option<_> }
        Footer { complete: bool, rows: u64, sets: BigUint, part: Option<_> }
    }
    traits! {
        [Style, Fingerprint, Header, Footer, Start, Line<'_>]: (Debug + Clone + Eq + Send + Sync);
        [Fingerprint]: (Copy + Hash + Display + Serialize + DeserializeOwned);
        [Writer]: (Debug + Clone + Send + Sync);
        [Reader<'_>]: (Send);
        [Style]: (Copy);
    }
}

/// A user's implementations, with no method that a later release has added.
struct Own;

impl Sink for Own {
    fn take(&mut self, _: &Harvest) -> Flow {
        Flow::Continue(())
    }
}

impl Host for Own {
    fn search(
        &self,
        _: &Arc<Plan>,
        _: Keep,
        _: &mut dyn Sink,
    ) -> Result<bool, Box<dyn StdError + Send + Sync>> {
        Ok(false)
    }

    fn poll(&self) -> Flow {
        Flow::Continue(())
    }
}

fn search() {
    use wildsets_common::search::{self, ForeignRow, Pending, PlanError};
    items! {
        search::run => fn(&Arc<Plan>, Vec<Pending>, usize, Keep, &mut dyn Sink) -> Vec<Pending>;
        Own.writer() => Option<Arc<wildsets_common::answer::Writer>>;
        &|_: &Harvest| Flow::Continue(()) => &dyn Sink;
        [Keep::Sizes, Keep::Tally, Keep::Rows] => [Keep; 3];
        Harvest::FULL => usize;
        Harvest::new => fn(Keep) -> Harvest;
        Harvest::push => fn(&mut Harvest, &[Vertex], &[Vertex]);
        Harvest::clear => fn(&mut Harvest);
        Harvest::is_full => fn(&Harvest) -> bool;
        Pending::share => fn(&Pending) -> f64;
        Plan::new => fn(Arc<Graph>, Query) -> Result<Arc<Plan>, PlanError>;
        Plan::graph => fn(&Plan) -> &Arc<Graph>;
        Plan::query => fn(&Plan) -> &Query;
        Plan::window => fn(&Plan) -> Window;
        Plan::root => fn(&Plan) -> Pending;
        Plan::admit => fn(&Plan, &Pending) -> Result<(), ForeignRow>;
        [PlanError::Query, PlanError::from] => [fn(QueryError) -> PlanError; 2];
        PlanError::TooManyVertices => fn(usize) -> PlanError;
    }
    fields! {
        Harvest { keep: Keep, rows: Rows, tally: Tally, share: f64 }
        PlanError as TablesTooLarge { vertices: usize, bytes: u64 }
        PlanError as TooManyPaths { kind: &'static str }
    }
    traits! {
        [Keep, Harvest, Pending, PlanError, ForeignRow, Arc<Plan>]: (Debug + Clone + Send + Sync);
        [Pending]: (PartialEq + Serialize + DeserializeOwned);
        [PlanError, ForeignRow]: (StdError + Eq);
        [Keep]: (Copy + Eq);
    }
}

fn counting_and_sampling() {
    use wildsets_common::counting::{self, ByVertex, HostError, Local, Method, VertexTally};
    use wildsets_common::sampling::{self, Draws, Effort, Estimate, Guess};
    items! {
        counting::count => fn(&Arc<Plan>, &Options, &dyn Host) -> Result<BigUint, Error>;
        counting::by_size => fn(&Arc<Plan>, &Options, &dyn Host) -> Result<Vec<BigUint>, Error>;
        counting::by_vertex => fn(&Arc<Plan>, &Options, &dyn Host) -> Result<ByVertex, Error>;
        [Method::Auto, Method::Rows, Method::Sweep] => [Method; 3];
        [Error::TooWide, Error::NeedsRows, Error::NoMember] => [Error; 3];
        Error::Host => fn(HostError) -> Error;
        Local::new => fn(usize) -> Local<'static>;
        Local::until => fn(Local<'static>, &'static dyn Fn() -> bool) -> Local<'static>;
        VertexTally::new => fn(usize, Window) -> VertexTally;
        VertexTally::add => fn(&mut VertexTally, &Harvest);
        VertexTally::finish => fn(VertexTally) -> ByVertex;
        |count, seed| Draws { count, seed } => fn(u64, u64) -> Draws;
        sampling::sample =>
            fn(&Arc<Plan>, Draws, &Options, &dyn Host, &mut dyn FnMut(&[Vertex]) -> Flow) -> Result<(), Error>;
        sampling::sample_rows => fn(&Arc<Plan>, Draws, &dyn Host, &mut dyn FnMut(Row<'_>) -> Flow) -> Result<(), Error>;
        sampling::shuffled => fn(&Arc<Plan>, u64, Keep, &mut dyn Sink) -> bool;
        sampling::estimate => fn(&Arc<Plan>, Effort, &dyn Host) -> Result<Estimate, Error>;
        Effort::new => fn(Duration) -> Effort;
    }
    fields! {
        Options { method: Method, memory: u64 }
        Error as Stopped { found: Tally }
        ByVertex { sets: BigUint, holding: Vec<BigUint> }
        Effort { time: Duration, threads: usize, seed: u64 }
        Guess<f64> { value: f64, interval: Option<(f64, f64)> }
        Estimate { sets: Guess<BigUint>, rows: Guess<BigUint>, seconds: Option<Guess<f64>>, probes: u64, exact: bool }
    }
    traits! {
        [Method, Options, Draws, Effort, ByVertex]: (Debug + Clone + Eq + Send + Sync);
        [Method, Options, Draws, Effort, Local<'_>]: (Copy);
        [Estimate, Guess<f64>]: (Debug + Clone + PartialEq + Send + Sync);
        [VertexTally]: (Debug + Clone + Send + Sync);
        [Method, Options]: (Default);
        [Local<'_>]: (Host);
        [Error]: (StdError + Send + Sync);
    }
}

fn checks(graph: &Graph, query: &Query) {
    use wildsets_common::cnf::{CnfError, Formula};
    use wildsets_common::membership::{self, Fault, NoHull};
    use wildsets_common::verify::{Flaw, Overlap, Verifier};
    items! {
        membership::check => fn(&Graph, &[Vertex]) -> Option<Fault>;
        membership::hull => fn(&Graph, &[Vertex]) -> Result<Vec<Vertex>, NoHull>;
        Fault::Apart => fn([Vertex; 2]) -> Fault;
        Fault::Leak => fn(Vec<Vertex>) -> Fault;
        |geodesic, inside| Fault::Detour { geodesic, inside } => fn(Vec<Vertex>, u32) -> Fault;
        |(Fault::Apart(_) | Fault::Leak(_) | Fault::Detour { .. })| () => fn(Fault);
        Verifier::new(graph, query) => Result<Verifier<'_>, QueryError>;
        Verifier::add => fn(&mut Verifier<'static>, Row<'_>) -> Result<(), Flaw>;
        Verifier::overlap => fn(&Verifier<'static>) -> Option<Overlap>;
        Flaw::Empty => Flaw;
        [Flaw::Outsider, Flaw::Unwanted] => [fn(Vec<Vertex>) -> Flaw; 2];
        Formula::new(graph, query) => Result<Formula<'_>, CnfError>;
        Formula::write => fn(&Formula<'static>, &mut Out) -> io::Result<()>;
        [CnfError::Accessible, CnfError::TooLarge] => [CnfError; 2];
        [CnfError::Query, CnfError::from] => [fn(QueryError) -> CnfError; 2];
    }
    fields! { Overlap { rows: [usize; 2], set: Vec<Vertex> } }
    traits! {
        [Fault, NoHull, Flaw, Overlap, CnfError]: (Debug + Clone + Eq + Send + Sync);
        [Formula<'_>]: (Debug + Clone + Send + Sync);
        [Verifier<'_>]: (Send + Sync);
        [NoHull, CnfError]: (StdError);
    }
}

fn service() {
    use wildsets_proto::client::{Client, Error, Job, Notice, Options, State};
    items! {
        Options::new => fn(String) -> Options;
        Options::new => fn(&'static str) -> Options;
        Client::new => fn(&Options) -> Result<Client, Error>;
        Client::on_notice => fn(Client, fn(&Notice)) -> Client;
        Client::run => fn(&Client, &Plan, Keep, &mut dyn Sink) -> Result<bool, Error>;
        Client::submit => fn(&Client, &Plan, Keep, Option<&str>, &str) -> Result<Job, Error>;
        Client::follow => fn(&Client, &Plan, &str, u64, Keep, &mut dyn Sink) -> Result<bool, Error>;
        Client::jobs => fn(&Client) -> Result<Vec<Job>, Error>;
        [Client::job, Client::cancel, Client::resume] => [fn(&Client, &str) -> Result<Job, Error>; 3];
        Client::count => fn(&Client, &str) -> Result<(Job, BigUint), Error>;
        Client::plan => fn(&Client, &str) -> Result<Arc<Plan>, Error>;
        Client::delete => fn(&Client, &str) -> Result<(), Error>;
        [Client::check_access, Client::check_health] => [fn(&Client) -> Result<(), Error>; 2];
        [State::Waiting, State::Running, State::Paused, State::Done, State::Failed, State::Cancelled] => [State; 6];
        [Notice::Waiting, Notice::Running] => [Notice; 2];
        [Notice::Paused, Notice::Disconnected] => [fn(String) -> Notice; 2];
        [Error::Setup, Error::Unsound] => [fn(String) -> Error; 2];
        Error::Ended => fn(Box<Job>) -> Error;
        wildsets_head::run => fn(&wildsets_head::Args) -> Result<(), wildsets_head::Error>;
        wildsets_satellite::run => fn(&wildsets_satellite::Args) -> Result<(), wildsets_satellite::Error>;
    }
    fields! {
        Options { url: String, token_file: Option<PathBuf>, tls_ca: Option<PathBuf>, patience: Duration }
        Error as Unreachable { url: String, cause: String }
        Error as Refused { code: i32, message: String }
        Job { id: String, name: String, state: State, reason: String, submitted: SystemTime, attached: bool }
        Job { count_only: bool, family: Family, vertices: usize, edges: u64, window: Window, rows: u64 }
        Job { share: f64, rate: f64, search_time: Duration, disk_bytes: u64 }
    }
    traits! {
        [Options, Job, State, Notice, wildsets_head::Args, wildsets_satellite::Args]: (Debug + Clone + Send + Sync);
        [Error, wildsets_head::Error, wildsets_satellite::Error]: (StdError + Send + Sync);
        [wildsets_head::Args, wildsets_satellite::Args]: (clap::Parser + clap::Args);
        [State, Notice]: (Eq + Display);
        [Client]: (Send + Sync);
        [Job]: (PartialEq);
        [State]: (Copy);
    }
}
