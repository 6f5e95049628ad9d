"""A FastAPI service on its default settings. Each operation answers with the path that it was declared at."""

from fastapi import FastAPI, Response
from pydantic import BaseModel

app = FastAPI(title="Shop")


class Item(BaseModel):
    name: str = "Lamp"


@app.get("/items", summary="List items")
def list_items():
    return {"path": "/items"}


@app.get("/items/{id}", summary="Get an item")
def get_item(id: int):
    return {"path": f"/items/{id}"}


@app.post("/items", summary="Add an item")
def add_item(item: Item):
    return {"path": "/items"}


@app.post("/session", summary="Start a session")
def start_session(response: Response):
    response.set_cookie("session", "started", path="/session")
    return {"path": "/session"}
