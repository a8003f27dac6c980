%% The same work as workloads/ports.ts: one process sends to a process on another node, which counts.
-module(counter).
-export([serve/0, measure/0]).

serve() ->
    register(counter, self()),
    io:format("ready~n"),
    count(0).

count(N) ->
    receive
        {add, N, <<"sixteen bytes ok">>} -> count(N + 1);
        {total, From} -> From ! N, count(N)
    end.

measure() ->
    Counter = rpc:call('receiver@127.0.0.1', erlang, whereis, [counter]),
    {Sent, _} = rate(Counter, 0, 500),
    {_, Rate} = rate(Counter, Sent, 1500),
    io:format("~p~n", [Rate]),
    halt().

rate(Counter, First, Ms) ->
    Start = erlang:monotonic_time(microsecond),
    Sent = send_until(Counter, First, Start + 1000 * Ms),
    Counter ! {total, self()},
    receive Sent -> {Sent, (Sent - First) * 1.0e6 / (erlang:monotonic_time(microsecond) - Start)} end.

send_until(Counter, N, End) ->
    Counter ! {add, N, <<"sixteen bytes ok">>},
    case N rem 1000 =:= 0 andalso erlang:monotonic_time(microsecond) > End of
        true -> N + 1;
        false -> send_until(Counter, N + 1, End)
    end.
