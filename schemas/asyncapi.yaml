asyncapi: 3.0.0
info:
  title: retakt
  version: 0.1.0
  description: The worker's topics, by their default names. Generated from the models by generate.py.
    docs/events.md has the other forms that input may take.
defaultContentType: application/cloudevents+json
channels:
  orders.created:
    address: orders.created
    messages:
      OrderCreated:
        $ref: '#/components/messages/OrderCreated'
  orders.modified:
    address: orders.modified
    messages:
      OrderModified:
        $ref: '#/components/messages/OrderModified'
  orders.cancelled:
    address: orders.cancelled
    messages:
      OrderCancelled:
        $ref: '#/components/messages/OrderCancelled'
  plant.events:
    address: plant.events
    messages:
      ProductionReported:
        $ref: '#/components/messages/ProductionReported'
      CapacityChanged:
        $ref: '#/components/messages/CapacityChanged'
  schedule.updated:
    address: schedule.updated
    messages:
      ScheduleUpdated:
        $ref: '#/components/messages/ScheduleUpdated'
  inventory.snapshot:
    address: inventory.snapshot
    messages:
      InventorySnapshot:
        $ref: '#/components/messages/InventorySnapshot'
  orders.dead-letter:
    address: orders.dead-letter
    messages:
      DeadLetter:
        $ref: '#/components/messages/DeadLetter'
  dispatch:
    address: null
    messages:
      DispatchRecord:
        $ref: '#/components/messages/DispatchRecord'
operations:
  orders.created:
    action: receive
    channel:
      $ref: '#/channels/orders.created'
  orders.modified:
    action: receive
    channel:
      $ref: '#/channels/orders.modified'
  orders.cancelled:
    action: receive
    channel:
      $ref: '#/channels/orders.cancelled'
  plant.events:
    action: receive
    channel:
      $ref: '#/channels/plant.events'
  schedule.updated:
    action: send
    channel:
      $ref: '#/channels/schedule.updated'
  inventory.snapshot:
    action: send
    channel:
      $ref: '#/channels/inventory.snapshot'
  orders.dead-letter:
    action: send
    channel:
      $ref: '#/channels/orders.dead-letter'
  dispatch:
    action: send
    channel:
      $ref: '#/channels/dispatch'
components:
  messages:
    OrderCreated:
      name: retakt.order.created.v1
      summary: A new order. It sets every field, and reopens a cancelled order.
      payload:
        type: object
        required:
        - specversion
        - id
        - source
        - type
        - data
        properties:
          specversion:
            type: string
            const: '1.0'
          id:
            type: string
          source:
            type: string
            format: uri-reference
          type:
            type: string
            const: retakt.order.created.v1
          time:
            type: string
            format: date-time
          data:
            $ref: '#/components/schemas/OrderCreated'
    OrderModified:
      name: retakt.order.modified.v1
      summary: Sets the fields that it carries. `null` resets an optional one.
      payload:
        type: object
        required:
        - specversion
        - id
        - source
        - type
        - data
        properties:
          specversion:
            type: string
            const: '1.0'
          id:
            type: string
          source:
            type: string
            format: uri-reference
          type:
            type: string
            const: retakt.order.modified.v1
          time:
            type: string
            format: date-time
          data:
            $ref: '#/components/schemas/OrderModified'
    OrderCancelled:
      name: retakt.order.cancelled.v1
      summary: Ends an order. What is made stays made.
      payload:
        type: object
        required:
        - specversion
        - id
        - source
        - type
        - data
        properties:
          specversion:
            type: string
            const: '1.0'
          id:
            type: string
          source:
            type: string
            format: uri-reference
          type:
            type: string
            const: retakt.order.cancelled.v1
          time:
            type: string
            format: date-time
          data:
            $ref: '#/components/schemas/OrderCancelled'
    ProductionReported:
      name: retakt.production.reported.v1
      summary: A day's total for an order. It replaces what was planned or reported for that day.
      payload:
        type: object
        required:
        - specversion
        - id
        - source
        - type
        - data
        properties:
          specversion:
            type: string
            const: '1.0'
          id:
            type: string
          source:
            type: string
            format: uri-reference
          type:
            type: string
            const: retakt.production.reported.v1
          time:
            type: string
            format: date-time
          data:
            $ref: '#/components/schemas/ProductionReported'
    CapacityChanged:
      name: retakt.capacity.changed.v1
      summary: A breakdown or overtime, both dates included. It overrides the plant file.
      payload:
        type: object
        required:
        - specversion
        - id
        - source
        - type
        - data
        properties:
          specversion:
            type: string
            const: '1.0'
          id:
            type: string
          source:
            type: string
            format: uri-reference
          type:
            type: string
            const: retakt.capacity.changed.v1
          time:
            type: string
            format: date-time
          data:
            $ref: '#/components/schemas/CapacityChanged'
    ScheduleUpdated:
      name: retakt.schedule.updated.v1
      summary: A complete schedule.
      payload:
        type: object
        required:
        - specversion
        - id
        - source
        - type
        - data
        properties:
          specversion:
            type: string
            const: '1.0'
          id:
            type: string
          source:
            type: string
            format: uri-reference
          type:
            type: string
            const: retakt.schedule.updated.v1
          time:
            type: string
            format: date-time
          data:
            $ref: '#/components/schemas/ScheduleUpdated'
      bindings:
        kafka:
          key:
            type: string
            description: The plant's id.
    InventorySnapshot:
      name: retakt.inventory.snapshot.v1
      summary: The inventory that a revision leads to. A product with only zeros is left out.
      payload:
        type: object
        required:
        - specversion
        - id
        - source
        - type
        - data
        properties:
          specversion:
            type: string
            const: '1.0'
          id:
            type: string
          source:
            type: string
            format: uri-reference
          type:
            type: string
            const: retakt.inventory.snapshot.v1
          time:
            type: string
            format: date-time
          data:
            $ref: '#/components/schemas/InventorySnapshot'
      bindings:
        kafka:
          key:
            type: string
            description: The plant's id.
    DeadLetter:
      summary: A refused record, with its own key, value and headers.
      contentType: application/octet-stream
      headers:
        type: object
        required:
        - retakt-cause
        - retakt-topic
        - retakt-partition
        - retakt-offset
        - retakt-timestamp
        - retakt-truncated
        properties:
          retakt-cause:
            type: string
            description: Why the record was refused.
          retakt-topic:
            type: string
            description: The topic that it came from.
          retakt-partition:
            type: string
            description: Its partition there.
          retakt-offset:
            type: string
            description: Its offset there.
          retakt-timestamp:
            type: string
            description: Its timestamp there, in milliseconds.
          retakt-truncated:
            type: string
            description: true if it was too large to keep whole, else false.
    DispatchRecord:
      summary: The work of one order and operation on one day, in Kafka Connect's JSON with its schema.
        It is sent only if --topic-dispatch names a topic. A tombstone deletes it.
      contentType: application/json
      payload:
        type: object
        required:
        - schema
        - payload
        properties:
          schema:
            type: object
          payload:
            type: object
            required:
            - order_id
            - product
            - operation
            - stage
            - date
            - quantity
            - hours
            - plant
            properties:
              order_id:
                type: string
              product:
                type: string
              operation:
                description: Its place in the routing, from 1.
                type: integer
              stage:
                type: string
              date:
                type: integer
                description: Days since 1970.
              quantity:
                description: The units being worked on.
                type: integer
              hours:
                type: number
              plant:
                type: string
      bindings:
        kafka:
          key:
            type: object
            required:
            - schema
            - payload
            properties:
              schema:
                type: object
              payload:
                type: object
                required:
                - plant
                - order_id
                - operation
                - date
                properties:
                  plant:
                    type: string
                  order_id:
                    type: string
                  operation:
                    description: Its place in the routing, from 1.
                    type: integer
                  date:
                    type: integer
                    description: Days since 1970.
  schemas:
    CapacityChanged:
      anyOf:
      - required:
        - stage
        - from
        - to
        - machines
      - required:
        - stage
        - from
        - to
        - hours
      - required:
        - stage
        - from
        - to
        - withdrawn
      - required:
        - id
        - withdrawn
      description: A breakdown or overtime, both dates included. It overrides the plant file.
      properties:
        plant:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
          description: May be left out where the worker serves one plant.
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: Events apply in ascending version, then time.
        id:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
          description: A later event with the same id replaces this one.
        stage:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
        from:
          anyOf:
          - format: date-time
            type: string
          - format: date
            type: string
          - type: 'null'
        to:
          anyOf:
          - format: date-time
            type: string
          - format: date
            type: string
          - type: 'null'
        machines:
          anyOf:
          - maximum: 1000000
            minimum: 0
            type: integer
          - type: 'null'
        hours:
          anyOf:
          - maximum: 1000000.0
            minimum: 0.0
            type: number
          - type: string
          - type: 'null'
        withdrawn:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Ends the change with this id or, without an id, with this stage and these dates.
      title: CapacityChanged
      type: object
    DispatchRow:
      description: The work of one operation of an order on one day.
      properties:
        order_id:
          type: string
        product:
          type: string
        operation:
          description: Its place in the routing, from 1.
          type: integer
        stage:
          type: string
        date:
          format: date
          type: string
        quantity:
          description: The units being worked on.
          type: integer
        hours:
          type: number
      required:
      - order_id
      - product
      - operation
      - stage
      - date
      - quantity
      - hours
      title: DispatchRow
      type: object
    InventorySnapshot:
      description: The inventory that a revision leads to. A product with only zeros is left out.
      properties:
        plant:
          type: string
        epoch:
          description: Rises when the store was rolled back. Keep the greatest (epoch, revision).
          type: integer
        revision:
          type: integer
        part:
          default: 1
          type: integer
        parts:
          default: 1
          type: integer
        effective_from:
          format: date
          type: string
        dates:
          description: The working days from `effective_from` to the end of the horizon.
          items:
            format: date
            type: string
          type: array
        products:
          items:
            $ref: '#/components/schemas/ProductInventory'
          type: array
      required:
      - plant
      - epoch
      - revision
      - effective_from
      - dates
      - products
      title: InventorySnapshot
      type: object
    Operation:
      description: One step of a routing.
      properties:
        stage:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
          description: 'Left out, the operation takes time only: outside processing, curing, transport.'
        seconds:
          anyOf:
          - maximum: 10000000000.0
            minimum: 0.0
            type: number
          - type: string
          default: '0'
          description: For each unit.
        setup:
          anyOf:
          - maximum: 10000000000.0
            minimum: 0.0
            type: number
          - type: string
          default: '0'
          description: Seconds for each run, unless it follows the order's last run without a break.
        wait:
          default: 0
          description: It starts this many periods after the last period of the operation before it.
          maximum: 1000
          minimum: 0
          type: integer
        periods:
          anyOf:
          - maximum: 1000
            minimum: 1
            type: integer
          - type: 'null'
          description: How long it lasts. By default, as long as one machine needs for the setup and one
            unit.
      title: Operation
      type: object
    OrderCancelled:
      description: Ends an order. What is made stays made.
      properties:
        plant:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
          description: May be left out where the worker serves one plant.
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: Events apply in ascending version, then time.
        order_id:
          maxLength: 256
          minLength: 1
          type: string
      required:
      - order_id
      title: OrderCancelled
      type: object
    OrderCreated:
      description: A new order. It sets every field, and reopens a cancelled order.
      properties:
        plant:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
          description: May be left out where the worker serves one plant.
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: Events apply in ascending version, then time.
        order_id:
          maxLength: 256
          minLength: 1
          type: string
        available:
          anyOf:
          - format: date-time
            type: string
          - format: date
            type: string
          - type: 'null'
          description: The first day on which its material can be had.
        weight:
          anyOf:
          - maximum: 1000000
            minimum: 1
            type: integer
          - type: 'null'
          description: What its lateness counts for; 1 by default.
        max_periods:
          anyOf:
          - maximum: 3660
            minimum: 1
            type: integer
          - type: 'null'
          description: Over how many periods it may be split although it needs fewer; 1 by default.
        customer_order:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
        pin:
          anyOf:
          - items:
              $ref: '#/components/schemas/Run'
            maxItems: 3660
            type: array
          - type: 'null'
          description: The runs that a planner wants.
        delivered:
          anyOf:
          - maximum: 1000000000000
            minimum: 0
            type: integer
          - type: 'null'
          description: The units that the order system counts as done.
        operations:
          anyOf:
          - items:
              $ref: '#/components/schemas/Operation'
            maxItems: 200
            minItems: 1
            type: array
          - type: 'null'
          description: A routing of its own, with which its product need not be in the plant file.
        product:
          maxLength: 256
          minLength: 1
          type: string
        quantity:
          maximum: 1000000000000
          minimum: 0
          type: integer
        due:
          anyOf:
          - format: date-time
            type: string
          - format: date
            type: string
          description: A date, or a timestamp that is read in plant time.
      required:
      - order_id
      - product
      - quantity
      - due
      title: OrderCreated
      type: object
    OrderModified:
      description: Sets the fields that it carries. `null` resets an optional one.
      properties:
        plant:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
          description: May be left out where the worker serves one plant.
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: Events apply in ascending version, then time.
        order_id:
          maxLength: 256
          minLength: 1
          type: string
        available:
          anyOf:
          - format: date-time
            type: string
          - format: date
            type: string
          - type: 'null'
          description: The first day on which its material can be had.
        weight:
          anyOf:
          - maximum: 1000000
            minimum: 1
            type: integer
          - type: 'null'
          description: What its lateness counts for; 1 by default.
        max_periods:
          anyOf:
          - maximum: 3660
            minimum: 1
            type: integer
          - type: 'null'
          description: Over how many periods it may be split although it needs fewer; 1 by default.
        customer_order:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
        pin:
          anyOf:
          - items:
              $ref: '#/components/schemas/Run'
            maxItems: 3660
            type: array
          - type: 'null'
          description: The runs that a planner wants.
        delivered:
          anyOf:
          - maximum: 1000000000000
            minimum: 0
            type: integer
          - type: 'null'
          description: The units that the order system counts as done.
        operations:
          anyOf:
          - items:
              $ref: '#/components/schemas/Operation'
            maxItems: 200
            minItems: 1
            type: array
          - type: 'null'
          description: A routing of its own, with which its product need not be in the plant file.
        product:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
        quantity:
          anyOf:
          - maximum: 1000000000000
            minimum: 0
            type: integer
        due:
          anyOf:
          - format: date-time
            type: string
          - format: date
            type: string
      required:
      - order_id
      title: OrderModified
      type: object
    ProductInventory:
      description: Units of one product at the end of each of the snapshot's `dates`.
      properties:
        product:
          type: string
        material_adjustment:
          description: Material to supply (positive) or left over (negative) because orders changed.
          type: integer
        surplus:
          description: Units made that no order wants any more.
          type: integer
        input:
          description: Material waiting to be processed.
          items:
            type: integer
          type: array
        output:
          description: Finished units waiting for their due date.
          items:
            type: integer
          type: array
        total:
          items:
            type: integer
          type: array
      required:
      - product
      - material_adjustment
      - surplus
      - input
      - output
      - total
      title: ProductInventory
      type: object
    ProductionReported:
      description: A day's total for an order. It replaces what was planned or reported for that day.
      properties:
        plant:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
          description: May be left out where the worker serves one plant.
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: Events apply in ascending version, then time.
        order_id:
          maxLength: 256
          minLength: 1
          type: string
        date:
          anyOf:
          - format: date-time
            type: string
          - format: date
            type: string
        quantity:
          maximum: 1000000000000
          minimum: 0
          type: integer
        product:
          anyOf:
          - maxLength: 256
            minLength: 1
            type: string
          - type: 'null'
          description: By default the order's product on that day.
        operation:
          anyOf:
          - minimum: 1
            type: integer
          - type: 'null'
          description: The operation that the units passed, counted from 1; by default the last.
      required:
      - order_id
      - date
      - quantity
      title: ProductionReported
      type: object
    Reason:
      description: A cause, for a program and for a planner.
      properties:
        code:
          description: See the documentation of the field that holds it. Later releases may add codes.
          type: string
        text:
          type: string
        stage:
          anyOf:
          - type: string
          - type: 'null'
        dates:
          anyOf:
          - items:
              format: date
              type: string
            type: array
          - type: 'null'
        hours_needed:
          anyOf:
          - type: number
          - type: 'null'
        hours_free:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - code
      - text
      title: Reason
      type: object
    RemovedOrder:
      description: An order of the previous revision that is no longer open.
      properties:
        order_id:
          type: string
        reason:
          enum:
          - finished
          - cancelled
          type: string
      required:
      - order_id
      - reason
      title: RemovedOrder
      type: object
    Run:
      description: The units of an order that are finished on one working day. A pin reads only those
        two.
      properties:
        date:
          format: date
          type: string
        quantity:
          maximum: 1000000000000
          minimum: 0
          type: integer
        begins:
          anyOf:
          - format: date
            type: string
          - type: 'null'
          description: The day of its first operation, if that is not `date`.
        routing:
          anyOf:
          - type: string
          - type: 'null'
          description: Its entry in the schedule's `routings`, if that is not its product's.
        setup:
          anyOf:
          - type: boolean
          - type: 'null'
          description: True if it does its routing's setups.
      required:
      - date
      - quantity
      title: Run
      type: object
    ScheduleUpdated:
      description: A complete schedule.
      properties:
        plant:
          type: string
        epoch:
          description: Rises when the store was rolled back. Keep the greatest (epoch, revision).
          type: integer
        revision:
          type: integer
        part:
          default: 1
          type: integer
        parts:
          default: 1
          type: integer
        effective_from:
          format: date
          type: string
        dates:
          description: The working days from `effective_from` to the end of the horizon.
          items:
            format: date
            type: string
          type: array
        policy:
          enum:
          - REALL
          - REMAT
          - RENON
          type: string
        max_earliness:
          type: integer
        horizon_end:
          format: date
          type: string
        late:
          type: integer
        solve:
          $ref: '#/components/schemas/Solve'
        orders:
          items:
            $ref: '#/components/schemas/ScheduledOrder'
          type: array
        removed:
          items:
            $ref: '#/components/schemas/RemovedOrder'
          type: array
        unplanned:
          items:
            $ref: '#/components/schemas/UnplannedOrder'
          type: array
        load:
          items:
            $ref: '#/components/schemas/StageLoad'
          type: array
        dispatch:
          default: []
          description: The work of the period that is running, the one before `effective_from`.
          items:
            $ref: '#/components/schemas/DispatchRow'
          type: array
        routings:
          default: []
          description: From these follows the work of every later period.
          items:
            $ref: '#/components/schemas/TimedRouting'
          type: array
      required:
      - plant
      - epoch
      - revision
      - effective_from
      - dates
      - policy
      - max_earliness
      - horizon_end
      - late
      - solve
      - orders
      - removed
      - unplanned
      - load
      title: ScheduleUpdated
      type: object
    ScheduledOrder:
      description: An open order with all runs of its current product, past ones too.
      properties:
        order_id:
          type: string
        version:
          anyOf:
          - type: integer
          - type: 'null'
        product:
          type: string
        quantity:
          type: integer
        due:
          format: date
          type: string
        late:
          type: boolean
        change:
          description: Compared with the previous revision.
          enum:
          - new
          - changed
          - moved
          - same
          type: string
        runs:
          items:
            $ref: '#/components/schemas/Run'
          type: array
        available:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        weight:
          anyOf:
          - type: integer
          - type: 'null'
        max_periods:
          anyOf:
          - type: integer
          - type: 'null'
        customer_order:
          anyOf:
          - type: string
          - type: 'null'
        pin:
          anyOf:
          - items:
              $ref: '#/components/schemas/Run'
            type: array
          - type: 'null'
        delivered:
          anyOf:
          - type: integer
          - type: 'null'
        operations:
          anyOf:
          - items:
              $ref: '#/components/schemas/Operation'
            type: array
          - type: 'null'
          description: Its own routing, as its events gave it.
        done_elsewhere:
          anyOf:
          - type: integer
          - type: 'null'
          description: The delivered units that none of its runs made.
        late_reason:
          anyOf:
          - $ref: '#/components/schemas/Reason'
          - type: 'null'
          description: 'Codes: overdue, in_process, lead, material, too_large, policy, pin, move_cost,
            capacity.'
        freed:
          anyOf:
          - $ref: '#/components/schemas/Reason'
          - type: 'null'
          description: 'Why it was planned again although the policy keeps it. Codes: capacity, pin, calendar.'
        pin_ignored:
          anyOf:
          - $ref: '#/components/schemas/Reason'
          - type: 'null'
          description: 'Codes: quantity, material, shape, capacity, calendar, past, beyond_horizon.'
        report_ignored:
          anyOf:
          - $ref: '#/components/schemas/Reason'
          - type: 'null'
          description: 'Why a production report does not count. Code: unknown_operation.'
      required:
      - order_id
      - version
      - product
      - quantity
      - due
      - late
      - change
      - runs
      title: ScheduledOrder
      type: object
    Solve:
      properties:
        status:
          description: '`optimal` if both bounds are met.'
          enum:
          - optimal
          - feasible
          type: string
        objective:
          description: The total weight of the late orders.
          type: integer
        bound:
          description: No valid schedule has a lower objective.
          type: integer
        earliness_bound:
          anyOf:
          - type: integer
          - type: 'null'
          description: 'Set where this re-solve chose `max_earliness`: no lower one keeps the objective.'
        seconds:
          type: number
        cost:
          anyOf:
          - type: number
          - type: 'null'
          description: 'Of a steady plant: the price of the late orders and of the moves.'
      required:
      - status
      - objective
      - bound
      - earliness_bound
      - seconds
      title: Solve
      type: object
    StageLoad:
      description: Machine hours of one stage on each of the revision's `dates`.
      properties:
        stage:
          type: string
        hours:
          items:
            type: number
          type: array
        capacity:
          items:
            type: number
          type: array
      required:
      - stage
      - hours
      - capacity
      title: StageLoad
      type: object
    TimedOperation:
      description: An operation, timed from the end of its run.
      properties:
        operation:
          type: integer
        stage:
          anyOf:
          - type: string
          - type: 'null'
        lag:
          description: Its last period is this many before the run's `date`.
          type: integer
        periods:
          type: integer
        lags:
          anyOf:
          - items:
              type: integer
            type: array
          - type: 'null'
          description: The lag of each of its periods, if a breakdown has interrupted it.
        seconds:
          anyOf:
          - type: number
          - type: string
        setup:
          anyOf:
          - type: number
          - type: string
      required:
      - operation
      - lag
      - periods
      - seconds
      - setup
      title: TimedOperation
      type: object
    TimedRouting:
      description: The operations of the runs that name its `id`, or else of its `product`'s runs.
      properties:
        id:
          anyOf:
          - type: string
          - type: 'null'
        product:
          anyOf:
          - type: string
          - type: 'null'
        lead:
          type: integer
        operations:
          items:
            $ref: '#/components/schemas/TimedOperation'
          type: array
      required:
      - lead
      - operations
      title: TimedRouting
      type: object
    UnplannedOrder:
      description: An open order that cannot be made.
      properties:
        order_id:
          type: string
        reason:
          description: A sentence.
          type: string
        code:
          description: 'One of unknown_product, unknown_stage, routing_too_long, no_capacity, beyond_horizon,

            too_many_orders.'
          type: string
        version:
          anyOf:
          - type: integer
          - type: 'null'
        product:
          type: string
        quantity:
          type: integer
        due:
          format: date
          type: string
        delivered:
          anyOf:
          - type: integer
          - type: 'null'
        operations:
          anyOf:
          - items:
              $ref: '#/components/schemas/Operation'
            type: array
          - type: 'null'
        runs:
          anyOf:
          - items:
              $ref: '#/components/schemas/Run'
            type: array
          - type: 'null'
          description: Its runs so far, if one is in process and goes on.
      required:
      - order_id
      - reason
      - code
      - version
      - product
      - quantity
      - due
      title: UnplannedOrder
      type: object
