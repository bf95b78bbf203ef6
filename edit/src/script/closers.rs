//! Ends what a list of commands leaves open when it is cut short.

use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};

#[derive(PartialEq)]
enum Scope {
    Query(Id, u32),
    Condition,
}

/// The commands that end the queries and conditional rendering which `commands` leave open. They
/// are for no command buffer yet.
pub fn closers<'a>(commands: impl Iterator<Item = &'a Call>) -> Vec<Call> {
    let mut open: Vec<(Scope, Call)> = Vec::new();
    for call in commands {
        let ended = match call.typed() {
            Args::vkCmdBeginQuery(begin) => {
                let (pool, query) = (begin.query_pool(), begin.query());
                let end = vkCmdEndQuery::default().with_query_pool(pool).with_query(query);
                open.push((Scope::Query(pool, query), end.into()));
                continue;
            }
            Args::vkCmdBeginQueryIndexedEXT(begin) => {
                let (pool, query) = (begin.query_pool(), begin.query());
                let end = vkCmdEndQueryIndexedEXT::default().with_query_pool(pool).with_query(query);
                open.push((Scope::Query(pool, query), end.with_index(begin.index()).into()));
                continue;
            }
            Args::vkCmdBeginConditionalRenderingEXT(_) => {
                open.push((Scope::Condition, vkCmdEndConditionalRenderingEXT::default().into()));
                continue;
            }
            Args::vkCmdEndQuery(end) => Scope::Query(end.query_pool(), end.query()),
            Args::vkCmdEndQueryIndexedEXT(end) => Scope::Query(end.query_pool(), end.query()),
            Args::vkCmdEndConditionalRenderingEXT(_) => Scope::Condition,
            _ => continue,
        };
        open.retain(|(scope, _)| *scope != ended);
    }
    open.into_iter().rev().map(|(_, end)| end).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::CallId;

    fn begin(query: u32) -> Call {
        vkCmdBeginQuery::default().with_query_pool(Id(1)).with_query(query).into()
    }

    fn end(query: u32) -> Call {
        vkCmdEndQuery::default().with_query_pool(Id(1)).with_query(query).into()
    }

    #[test]
    fn ends_what_is_open_innermost_first() {
        let calls = [begin(0), begin(1), Call::new(CallId::vkCmdBeginConditionalRenderingEXT), end(0)];
        assert_eq!(closers(calls.iter()), [Call::new(CallId::vkCmdEndConditionalRenderingEXT), end(1)]);
    }

    #[test]
    fn an_indexed_query_ends_on_its_own_stream() {
        let ends = closers([Call::from(vkCmdBeginQueryIndexedEXT::default().with_index(2))].iter());
        assert_eq!(ends, [Call::from(vkCmdEndQueryIndexedEXT::default().with_index(2))]);
    }
}
