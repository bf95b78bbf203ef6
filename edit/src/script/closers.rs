//! Ends what a list of commands leaves open when it is cut short.

use super::acts::CommandList;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};

#[derive(PartialEq)]
enum Scope {
    Query(Id, u32),
    Condition,
}

/// The scope that a call begins, with the call that would end it; or the scope that it ends.
fn scope(call: &Call) -> Option<(Scope, Option<Call>)> {
    Some(match call.typed() {
        Args::vkCmdBeginQuery(begin) => {
            let (pool, query) = (begin.query_pool(), begin.query());
            let end = vkCmdEndQuery::default().with_query_pool(pool).with_query(query);
            (Scope::Query(pool, query), Some(end.into()))
        }
        Args::vkCmdBeginQueryIndexedEXT(begin) => {
            let (pool, query) = (begin.query_pool(), begin.query());
            let end = vkCmdEndQueryIndexedEXT::default().with_query_pool(pool).with_query(query);
            (Scope::Query(pool, query), Some(end.with_index(begin.index()).into()))
        }
        Args::vkCmdBeginConditionalRenderingEXT(_) => {
            (Scope::Condition, Some(vkCmdEndConditionalRenderingEXT::default().into()))
        }
        Args::vkCmdEndQuery(end) => (Scope::Query(end.query_pool(), end.query()), None),
        Args::vkCmdEndQueryIndexedEXT(end) => (Scope::Query(end.query_pool(), end.query()), None),
        Args::vkCmdEndConditionalRenderingEXT(_) => (Scope::Condition, None),
        _ => return None,
    })
}

/// The commands that end the queries and conditional rendering which `commands` leave open. They
/// are for no command buffer yet.
pub fn closers<'a>(commands: impl Iterator<Item = &'a Call>) -> Vec<Call> {
    let mut open: Vec<(Scope, Call)> = Vec::new();
    for (own, end) in commands.filter_map(scope) {
        match end {
            Some(end) => open.push((own, end)),
            None => open.retain(|(other, _)| *other != own),
        }
    }
    open.into_iter().rev().map(|(_, end)| end).collect()
}

/// Takes out the commands that end what the list has not begun.
pub fn drop_unopened(list: &mut CommandList) {
    let mut open = Vec::new();
    list.retain(|command| match scope(&command.call) {
        Some((own, Some(_))) => {
            open.push(own);
            true
        }
        Some((own, None)) => open.extract_if(.., |other| *other == own).count() > 0,
        None => true,
    });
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
