"""Examples of every Toobit message shape, with made-up values, and a pipeline to read them with."""

import json
from decimal import Decimal

from tui.model.events import MarketsListed, Source
from tui.model.frame import Frame
from tui.model.market import Market
from tui.workers.pipeline import Pipeline

MARKET, ACCOUNT = Source("toobit", "market"), Source("toobit", "account")
NOW = 1_790_000_000
MS = NOW * 1000
SWAP, USDC_SWAP, PAIR = "BTC-SWAP-USDT", "BTC-SWAP-USDC", "BTCUSDT"
PERP, USDC_PERP, SPOT = "toobit:BTC/USDT:USDT", "toobit:BTC/USDC:USDC", "toobit:BTC/USDT"
_DIGITS = (Decimal("0.1"), Decimal("0.0001"), "perpetual", Decimal("0.001"))
MARKETS = [
    Market("toobit", "BTC/USDT", PAIR, "BTC", "USDT", Decimal("0.01"), Decimal("0.000001")),
    Market("toobit", "BTC/USDT:USDT", SWAP, "BTC", "USDT", *_DIGITS),
    Market("toobit", "BTC/USDC:USDC", USDC_SWAP, "BTC", "USDC", *_DIGITS),
]


def pushed(message, source=MARKET, time=NOW):
    return Frame(time, source, "ws", "ws://127.0.0.1/ws", json.dumps(message, separators=(",", ":")))


def answered(path, body, source=MARKET, tag=""):
    return Frame(
        NOW, source, "rest", f"http://127.0.0.1{path}", body if isinstance(body, str) else json.dumps(body), tag=tag
    )


def listed(markets=MARKETS):
    pipeline = Pipeline()
    pipeline.feed(Frame(NOW, MARKET, "event", event=MarketsListed(markets)))
    return pipeline


def decoded(frame):
    decoder = listed().decoder(frame.source)
    return decoder.on_socket(frame) if frame.kind == "ws" else decoder.on_reply(frame)


def push(topic, data, symbol=SWAP, first=False, **more):
    named = {"symbol": symbol, "symbolName": symbol} if symbol else {}
    return {**named, "topic": topic, "params": {"binary": "false"}, "data": data, "f": first, "sendTime": MS, **more}


def snapshot(bids, asks, sent=MS, topic="diffDepth", symbol=SWAP):
    item = {"e": 301, "s": symbol, "t": MS, "v": "112801745_18", "b": bids, "a": asks, "o": 0}
    return push(topic, [item], symbol, first=True, sendTime=sent)


def delta(number, bids=(), asks=(), sent=MS, symbol=SWAP):
    item = {"e": 0, "t": MS, "v": "9814355_1E-18", "b": bids, "a": asks, "o": number}
    return push("diffDepth", [item], symbol, sendTime=sent)


def fields(text, **more):
    """`a=1 b=2` as a dict of strings: most of Toobit's values are."""
    return dict(pair.split("=") for pair in text.split()) | more


TRADE = fields("v=4900197869795462719 p=90000.1 q=9.5", t=MS, m=True)
KLINE = fields(f"s={SWAP} sn={SWAP} o=90001 h=90004 l=90000 c=90003 v=5247", t=MS, st=0)
DAY = fields(f"s={SWAP} o=88000 h=91000 l=87000 c=90000 v=60000 qv=5400000 m=0.0227 c24h=90000", t=MS, e=301)
MARK = fields(f"symbolId={SWAP} price=90000.55", exchangeId=301, time=MS)
QUOTE = fields(f"e=bookTicker s={SWAP} b=90000 bq=22688.4 a=90000.1 aq=1518.8", E=MS, t=MS)
FUNDING = fields(f"symbol={SWAP} rate=-0.00008 period=8H nextFundingTime={MS + 3_600_000}")
KLINE_ROW = [MS, "90001", "90004", "90000", "90003", "1200", 0, "108002.4", 26, "599", "53911"]

ORDER_EVENT = fields(
    f"e=contractExecutionReport s={SWAP} i=71 c=mine S=BUY o=LIMIT f=GTC q=10 p=90000 pt=INPUT X=PARTIALLY_FILLED"
    " l=2 z=4 L=89990 Z=359.98 n=0.07 mt=CROSS v=20 rp=0",
    **{"E": MS + 9, "O": MS, "U": MS + 8, "C": False, "N": None, "m": True, "w": True, "u": True},
)
SPOT_ORDER_EVENT = fields(
    f"e=executionReport E={MS} s={PAIR} i=72 c=x S=SELL o=LIMIT_MAKER f=GTC q=0.5 p=91000 X=NEW l=0 z=0 L=0 Z=0 n=0 N="
    f" O={MS} U={MS} td=0"
)
TICKET = fields(f"e=ticketInfo s={SWAP} p=89990 q=2 T=84 o=71 c=mine a=5 S=BUY", E=MS + 9, t=MS + 8, m=True)
POSITION_EVENT = fields(
    f"e=outboundContractPositionInfo A=5 s={SWAP} S=SHORT p=90000 P=63 a=63 f=98000 m=283 r=-0.8 up=1.5 pr=0.005"
    " pv=5670 v=3.0 mt=ISOLATED rr=4",
    E=MS,
)
FUNDS_EVENT = {"e": "outboundContractAccountInfo", "E": MS, "T": True, "W": True, "D": True}
FUNDS_EVENT["B"] = [fields("a=USDT f=6.37 l=0"), fields("a=USDC f=8 l=2")]
PLAN_EVENT = fields(
    f"eventType=planExecutionReport time={MS} updateTime={MS + 5} orderId=73 clientOrderId=web symbolId={SWAP}"
    f" symbolName={PAIR} type=STOP planOrderType=STOP_LONG_LOSS side=SELL_CLOSE status=ORDER_NEW price=0 origQty=20"
    " priceType=MARKET_PRICE triggerPrice=85000 executedOrderId=0 executedPrice=0 executedQty=0 activePrice=0"
    " fallQuantity=0 leverage=20 marginType=CROSS",
    quotePriceType=2,
    triggerType=0,
    activeStatus=0,
    fallType=0,
)
EXPIRING = {"eventTime": MS, "eventType": "listenKeyWillExpire", "listenKey": "REDACTED"}
ORDER_ROW = fields(
    f"time={MS} updateTime={MS + 8} orderId=71 clientOrderId=mine symbol={SWAP} price=90000 leverage=20 origQty=10"
    " executedQty=4 avgPrice=89995 type=LIMIT side=BUY_OPEN timeInForce=GTC status=PARTIALLY_FILLED priceType=INPUT"
)
SPOT_ORDER_ROW = fields(
    f"symbol={PAIR} orderId=72 clientOrderId=x price=91000 origQty=0.5 executedQty=0 cumulativeQuoteQty=0 avgPrice=0"
    f" status=PENDING_NEW timeInForce=GTC type=LIMIT side=SELL stopPrice=0.0 time={MS} updateTime={MS}",
    isWorking=True,
)
PLAN_ROW = fields(
    f"time={MS} updateTime={MS} orderId=74 symbol={SWAP} price=0 origQty=20 side=SELL positionSide=LONG"
    " contractMultiplier=0.001 type=STOP_PROFIT_LOSS_MARKET status=ORDER_NEW stopPrice=95000 triggerBy=MARK_PRICE"
    " stopOrderType=TAKE_PROFIT stopType=FIXED_STOP"
)
FILL_ROW = fields(
    f"time={MS + 8} id=3 orderId=71 ticketId=84 symbol={SWAP} price=89990 qty=2 commission=0.07 commissionAsset=USDT"
    " makerRebate=0 type=LIMIT side=BUY_OPEN realizedPnl=-1.5",
    isMaker=True,
)
SPOT_FILL_ROW = fields(
    f"id=4 ticketId=85 orderId=72 symbol={PAIR} price=91000 qty=0.2 commission=1.8 commissionAsset=USDT time={MS}",
    isBuyer=False,
    isMaker=False,
)
POSITION_ROW = fields(
    f"symbol={SWAP} side=SHORT avgPrice=90000 position=63 available=63 leverage=25 lastPrice=90100 markPrice=90110"
    " flp=98000 margin=226 marginRate= unrealizedPnL=-6.93 profitRate=-0.03 realizedPnL=-0.8"
)
BALANCE_ROW = fields("coin=USDT balance=100 availableBalance=78.5 positionMargin=12 orderMargin=9.5 coupon=0")
SPOT_BALANCES = {"userId": "5", "balances": [fields("asset=ETH assetId=ETH total=0.03 free=0.025 locked=0.005")]}


def version_2(*rows):
    return {"code": 200, "msg": "success", "data": rows}


_MARKET_PUSHES = [
    snapshot([["90000", "12379.9"]], [["90000.1", "22436.2"]]),
    delta(7, [["90000", "12130.2"]]),
    delta(8, [], [["90000.2", "0"]]),
    snapshot([["90000", "1"]], [["90001", "2"]], topic="depth", symbol=PAIR),
    push("trade", [TRADE], first=True),
    push("kline", [KLINE], params={"klineType": "1m"}),
    push("realtimes", [DAY]),
    push("markPrice", [], first=True),
    push("markPrice", MARK, None),
    push("markPrice", [{"symbol": SWAP, "markPrice": "90000.55", "time": MS}]),
    push("bookTicker", QUOTE, None),
    push("index", [fields(f"symbol={PAIR} index=90001.7 edp=90002", time=MS)], PAIR),
    {"ping": MS},
    {"pong": MS},
    {"code": "-100010", "desc": "Invalid Symbols!"},
]
_MARKET_ANSWERS = {
    "/api/v1/time": {"serverTime": MS},
    f"/quote/v1/klines?symbol={SWAP}&interval=1m": [KLINE_ROW],
    f"/quote/v1/contract/ticker/24hr?symbol={SWAP}": [DAY | fields("b=90000 a=90000.1")],
    "/quote/v1/contract/ticker/bookTicker": [QUOTE],
    f"/quote/v1/markPrice?symbol={SWAP}": MARK,
    "/api/v1/futures/fundingRate": [FUNDING],
    f"/quote/v1/trades?symbol={SWAP}": [fields(f"t={MS} p=90000 q=36", ibm=False)],
    f"/quote/v1/depth?symbol={USDC_SWAP}": {"t": MS, "b": [["90000", "15"]], "a": [["90001", "45"]]},
}
_ACCOUNT_PUSHES = [
    [ORDER_EVENT],
    [SPOT_ORDER_EVENT],
    [TICKET],
    [POSITION_EVENT],
    [FUNDS_EVENT],
    [FUNDS_EVENT | {"e": "outboundAccountInfo"}],
    PLAN_EVENT,
    EXPIRING,
]
_ACCOUNT_ANSWERS = {
    "/api/v1/futures/balance": [BALANCE_ROW],
    "/api/v1/futures/positions": [POSITION_ROW],
    "/api/v1/futures/openOrders": [ORDER_ROW],
    "/api/v1/futures/historyOrders": [ORDER_ROW | {"status": "CANCELED"}],
    "/api/v2/futures/open-algo-orders": version_2(PLAN_ROW),
    f"/api/v1/futures/userTrades?symbol={SWAP}": [FILL_ROW],
    "/api/v1/account": SPOT_BALANCES,
    "/api/v1/spot/openOrders": [SPOT_ORDER_ROW],
    "/api/v1/account/trades": [SPOT_FILL_ROW],
}
FRAMES = [
    *(pushed(message) for message in _MARKET_PUSHES),
    *(answered(path, body) for path, body in _MARKET_ANSWERS.items()),
    *(pushed(message, ACCOUNT) for message in _ACCOUNT_PUSHES),
    *(answered(path, body, ACCOUNT) for path, body in _ACCOUNT_ANSWERS.items()),
]
